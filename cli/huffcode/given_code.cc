#include "cli/huffcode/given_code.h"

#include <algorithm>
#include <map>

#include "cli/huffcode/notation.h"
#include "cli/huffcode/output.h"
#include "design/reading/text.h"

namespace hufflane::huffcode {

std::string DigitSpelling::text(std::span<const uint32_t> digits) const {
  if (characters_.empty()) return digits_text(digits, radix_);
  std::string spelt;
  for (const uint32_t digit : digits) spelt += characters_[digit];
  return spelt;
}

std::vector<uint32_t> DigitSpelling::parse(std::string_view text) const {
  if (characters_.empty()) return parse_digits(text, radix_);
  std::vector<uint32_t> digits;
  for (const std::string_view character : design::characters(text)) {
    const auto found = std::ranges::find(characters_, character);
    if (found != characters_.end()) {
      digits.push_back(static_cast<uint32_t>(found - characters_.begin()));
    } else if (!design::has_any(character, kListSeparators)) {
      throw design::Error(in_quotes(character) + " is no digit of this code");
    }
  }
  return digits;
}

GivenCode parse_code(std::span<const std::string> codewords, uint32_t radix) {
  const std::string_view numerals = radix > kLargestLetterRadix ? "0123456789." : "0123456789";
  const bool numeric = std::ranges::all_of(codewords, [&](const std::string& codeword) {
    return codeword.find_first_not_of(numerals) == std::string::npos;
  });
  design::Code code;
  std::map<std::string_view, uint32_t> digits;
  for (const std::string& codeword : codewords) {
    design::Codeword& word = code.codewords.emplace_back();
    if (numeric) {
      word = parse_digits(codeword, radix == 0 ? 10 : radix);
    } else {
      for (const std::string_view character : design::characters(codeword)) {
        word.push_back(digits.emplace(character, digits.size()).first->second);
      }
    }
    if (word.empty()) throw design::Error(in_quotes(codeword) + " has no digits");
    code.radix = std::max(code.radix, std::ranges::max(word) + 1);
  }
  if (radix != 0 && code.radix > radix) {
    throw design::Error("the codewords use " + std::to_string(code.radix) +
                        " different digits, too many for radix " + std::to_string(radix));
  }
  code.radix = std::max(code.radix, radix);
  std::vector<std::string> characters(digits.size());
  for (const auto& [character, digit] : digits) characters[digit] = character;
  DigitSpelling spelling =
      numeric ? DigitSpelling(code.radix) : DigitSpelling(std::move(characters));
  return {std::move(code), std::move(spelling)};
}

}  // namespace hufflane::huffcode
