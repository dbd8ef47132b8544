// A given code: its codewords, or their lengths.
#include <array>
#include <bit>
#include <cmath>
#include <set>
#include <utility>

#include "design/reading/entries.h"
#include "design/reading/labels.h"

namespace hufflane::design {
namespace {

uint32_t parse_length(const ValueCell& cell) {
  // Spreadsheets also write 3 as 3.0 or 3E+00.
  const std::optional<double> length =
      has_any(cell.text, ",'/% ") ? std::nullopt : parse_number(cell.text, '.');
  if (!length || *length < 0 || *length != std::floor(*length)) {
    throw BadLength(at_line(cell.line) +
                    "a length must be a whole number, or 0 for an unused symbol, not " +
                    quote_excerpt(cell.text));
  }
  if (*length > UINT32_MAX)
    throw BadLength(at_line(cell.line) + "a length is too large: " + quote_excerpt(cell.text));
  return static_cast<uint32_t>(*length);
}

// A spreadsheet keeps the zero of 01 only if it is typed as '01 or ="01".
std::string_view without_text_marks(std::string_view cell) {
  const size_t first = cell.find_first_not_of("='\"");
  if (first == 0 || first == cell.npos) return cell;
  const std::string_view inner = cell.substr(first, cell.find_last_not_of("'\"") + 1 - first);
  return is_digits(inner) ? inner : cell;
}

void remove_binary_prefixes(std::span<ValueCell> cells) {
  const auto is_literal = [](const ValueCell& cell) {
    return cell.text.size() > 2 && cell.text.starts_with("0b") &&
           cell.text.find_first_not_of("01", 2) == std::string::npos;
  };
  if (!std::ranges::all_of(cells, is_literal)) return;
  for (ValueCell& cell : cells) cell.text.remove_prefix(2);
}

enum class DigitClass { kNumeral, kLetter, kOther };

DigitClass digit_class(char c) {
  if (is_digit(c)) return DigitClass::kNumeral;
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'z' ? DigitClass::kLetter : DigitClass::kOther;
}

// Whether the letters in use run from a without a gap, as the digits of a larger radix do. Where
// half of the cells are words, though, those are the names of the rest.
bool letters_count_on(std::span<const ValueCell> cells) {
  uint32_t letters = 0;
  for (const ValueCell& cell : cells) {
    for (const char c : cell.text) {
      if (digit_class(c) == DigitClass::kLetter) letters |= 1U << ((c | 0x20) - 'a');
    }
  }
  const auto is_word = [](const ValueCell& cell) { return !has_any(cell.text, "0123456789"); };
  const auto words = static_cast<size_t>(std::ranges::count_if(cells, is_word));
  return std::has_single_bit(letters + 1) && 2 * words != cells.size();
}

// A code is written in numerals, or in letters, or in signs such as Morse's. In a mixture, the odd
// character is nearly always punctuation, a name or a slip, and would make any code look decodable.
void check_one_alphabet(std::span<const ValueCell> cells, ReadState& state) {
  const auto uses = [&](DigitClass wanted) {
    return std::ranges::any_of(cells, [&](const ValueCell& cell) {
      return std::ranges::any_of(cell.text, [&](char c) { return digit_class(c) == wanted; });
    });
  };
  const bool numerals = uses(DigitClass::kNumeral);
  if (!numerals && !uses(DigitClass::kLetter)) return;
  const auto is_odd = [&](std::string_view character) {
    if (numerals) return !is_digit(character[0]) && !(character == "." && state.radix > 36);
    return character.size() == 1 && digit_class(character[0]) == DigitClass::kOther;
  };
  // Hexadecimal codewords have a to f beside numerals other than 0 and 1.
  const bool hexadecimal =
      std::ranges::any_of(cells, [](auto& cell) { return has_any(cell.text, "23456789"); });
  const bool counts_on = letters_count_on(cells);
  bool noted = false;
  for (const ValueCell& cell : cells) {
    if (is_digits(cell.text)) continue;
    for (const std::string_view character : characters(cell.text)) {
      const bool letter = digit_class(character[0]) == DigitClass::kLetter;
      if (!is_odd(character) || (state.radix != 0 && (letter || cells.size() > 1))) continue;
      const std::string subject = at_line(cell.line) + "the " + quote_excerpt(character) + " in " +
                                  quote_excerpt(cell.text);
      if (!(letter && counts_on) && !(hexadecimal && has_any(character, "abcdefABCDEF"))) {
        throw Error(subject +
                    " is unlike the code's other digits; remove it or, if it is a digit, "
                    "set the radix option");
      }
      if (!std::exchange(noted, true)) state.notes.push_back(subject + " is read as a digit");
    }
  }
}

// Among codewords of letters, a heading or a file's name shows by letters that no other has.
void note_foreign_word(std::span<const ValueCell> cells, Notes& notes) {
  std::array<size_t, 256> users{};
  const auto letters_of = [](const ValueCell& cell) {
    std::set<uint8_t> letters;
    for (const char c : cell.text) {
      if (digit_class(c) == DigitClass::kLetter) letters.insert(static_cast<uint8_t>(c));
    }
    return letters;
  };
  for (const ValueCell& cell : cells) {
    for (const uint8_t letter : letters_of(cell)) ++users[letter];
  }
  for (const ValueCell& cell : cells) {
    if (std::ranges::count_if(letters_of(cell),
                              [&](uint8_t letter) { return users[letter] == 1; }) < 3)
      continue;
    notes.push_back(at_line(cell.line) + quote_excerpt(cell.text) + " is read as a codeword");
    return;
  }
}

NamedLengths take_lengths(const Input& input, ReadState& state) {
  Entries entries = read_entries(input, state);
  std::vector<double> numbers;
  for (const ValueCell& cell : entries.values) numbers.push_back(parse_length(cell));
  drop_totals(entries, numbers, state);
  NamedLengths result{std::move(entries.names), {}, std::move(state.notes), state.radix};
  for (const double number : numbers) result.lengths.push_back(static_cast<uint32_t>(number));
  return result;
}

NamedCodewords take_codewords(const Input& input, ReadState& state) {
  Entries entries = read_entries(input, state);
  for (ValueCell& cell : entries.values) {
    cell.text = without_text_marks(trim(cell.text));
    if (cell.text.empty()) throw Error(at_line(cell.line) + "a codeword is empty");
    const bool is_heading = !is_digits(cell.text) &&
                            (is_name_heading(cell.text) || is_value_heading(cell.text, state.kind));
    if (is_heading && state.radix == 0 && !has_any(cell.text, "/.")) {
      throw Error(at_line(cell.line) + quote_excerpt(cell.text) +
                  " looks like a heading, not a codeword");
    }
  }
  if (state.radix <= 2) remove_binary_prefixes(entries.values);
  check_one_alphabet(entries.values, state);
  note_foreign_word(entries.values, state.notes);
  NamedCodewords result{std::move(entries.names), {}, std::move(state.notes), state.radix};
  for (const ValueCell& cell : entries.values) result.codewords.emplace_back(cell.text);
  return result;
}

}  // namespace

NamedLengths lengths_from(const Input& input) {
  return read_or_show_form(input, ValueKind::kLength, take_lengths);
}

NamedCodewords codewords_from(const Input& input, uint32_t radix) {
  return read_or_show_form(input, ValueKind::kCodeword, [&](const Input& given, ReadState& state) {
    state.radix = radix;
    return take_codewords(given, state);
  });
}

}  // namespace hufflane::design
