// `huffcode check`: the properties of given codewords, or a code with given lengths.
#include <algorithm>
#include <map>

#include "cli/huffcode/arguments.h"
#include "cli/huffcode/commands.h"
#include "cli/huffcode/help.h"
#include "cli/huffcode/notation.h"
#include "cli/huffcode/output.h"
#include "design/reading/text.h"

namespace hufflane::huffcode {
namespace {

struct Entry {
  std::string_view name;  // may be empty
  std::string_view value;

  [[nodiscard]] std::string_view label() const { return name.empty() ? value : name; }
};
using Entries = std::vector<Entry>;

// Also takes a set as books print it: {0, 01, 11}.
Entries read_entries(const Arguments& arguments, const std::string& kind) {
  Entries entries;
  for (const std::string& operand : arguments.operands()) {
    if (operand.empty()) throw design::Error("a " + kind + " is empty");
    if (!design::is_utf8(operand)) throw design::Error(in_quotes(operand) + " is not UTF-8");
    for (const std::string_view item : split_list(operand, "{}, \t\r\n")) {
      const size_t equals = item.rfind('=');
      entries.push_back(
          {item.substr(0, equals == item.npos ? 0 : equals), item.substr(equals + 1)});
      if (entries.back().value.empty()) throw design::Error(in_quotes(item) + " has no " + kind);
    }
  }
  if (entries.empty()) throw UsageError("check needs at least one " + kind);
  return entries;
}

// Decimal digits stand for themselves. Any other characters are digits in order of appearance.
// `radix` is 0 if not given.
design::Code read_code(const Entries& entries, uint32_t radix) {
  const std::string_view numerals = radix > kLargestLetterRadix ? "0123456789." : "0123456789";
  const bool numeric = std::ranges::all_of(entries, [&](const Entry& entry) {
    return entry.value.find_first_not_of(numerals) == std::string::npos;
  });
  design::Code code;
  std::map<std::string_view, uint32_t> digits;
  for (const Entry& entry : entries) {
    design::Codeword& word = code.codewords.emplace_back();
    if (numeric) {
      word = parse_digits(entry.value, radix == 0 ? 10 : radix);
    } else {
      for (const std::string_view character : characters(entry.value)) {
        word.push_back(digits.emplace(character, digits.size()).first->second);
      }
    }
    if (word.empty()) throw design::Error(in_quotes(entry.value) + " has no digits");
    code.radix = std::max(code.radix, std::ranges::max(word) + 1);
  }
  if (radix != 0 && code.radix > radix) {
    throw design::Error("the codewords use " + std::to_string(code.radix) +
                        " different digits, too many for radix " + std::to_string(radix));
  }
  code.radix = std::max(code.radix, radix);
  return code;
}

struct Findings {
  uint32_t radix;
  design::KraftSum sum;
  std::optional<design::PrefixPair> prefix;
  std::optional<design::Ambiguity> ambiguity;
};

std::string join_entries(const Entries& entries, std::span<const size_t> symbols, bool as_digits,
                         std::string_view separator) {
  std::string text;
  for (const size_t symbol : symbols) {
    if (!text.empty()) text += separator;
    text += as_digits ? entries[symbol].value : entries[symbol].label();
  }
  return text;
}

std::string witness_text(const Entries& entries, const Findings& found) {
  return join_entries(entries, found.ambiguity->one, true,
                      found.radix > kLargestLetterRadix ? "." : "");
}

void print_findings_json(const Entries& entries, const Findings& found) {
  JsonWriter json;
  json.count("radix", found.radix);
  write_kraft_sum(json, found.sum);
  json.flag("prefix_free", !found.prefix);
  json.flag("uniquely_decodable", !found.ambiguity);
  if (found.prefix) {
    json.open_array("prefix_pair");
    json.text("", entries[found.prefix->shorter].value);
    json.text("", entries[found.prefix->longer].value);
    json.close();
  }
  if (found.ambiguity) {
    json.text("witness", witness_text(entries, found));
    json.open_array("readings");
    for (const std::vector<size_t>* reading : {&found.ambiguity->one, &found.ambiguity->other}) {
      json.open_array("");
      for (const size_t symbol : *reading) json.text("", entries[symbol].label());
      json.close();
    }
    json.close();
  }
  json.close();
}

void print_findings_text(const Entries& entries, const Findings& found) {
  print_fact("Radix", std::to_string(found.radix));
  print_fact("Kraft-McMillan sum", kraft_text(found.sum));
  std::string prefix_free = "yes";
  if (found.prefix) {
    const std::string shorter = shown(entries[found.prefix->shorter].value);
    const std::string longer = shown(entries[found.prefix->longer].value);
    prefix_free = "no: " + shorter + (shorter == longer ? " is used twice" : " begins " + longer);
  }
  print_fact("Prefix code", prefix_free);
  if (!found.ambiguity) return print_fact("Uniquely decodable", "yes");
  const std::string one = shown(join_entries(entries, found.ambiguity->one, false, " "));
  const std::string other = shown(join_entries(entries, found.ambiguity->other, false, " "));
  const std::string readings =
      one == other ? " stands for two symbols" : " reads as (" + one + ") and as (" + other + ")";
  print_fact("Uniquely decodable", "no: " + shown(witness_text(entries, found)) + readings);
}

void check_codewords(const Arguments& arguments) {
  const Entries entries = read_entries(arguments, "codeword");
  const design::Code code = read_code(entries, arguments.number("radix", 2, 0));
  const Findings found{code.radix, design::kraft_sum(code), design::find_prefix(code),
                       design::find_ambiguity(code)};
  (arguments.has("json") ? print_findings_json : print_findings_text)(entries, found);
}

void check_lengths(const Arguments& arguments) {
  const Entries entries = read_entries(arguments, "length");
  const uint32_t radix = arguments.number("radix", 2, 2);
  std::vector<uint32_t> lengths;
  for (const Entry& each : entries)
    lengths.push_back(parse_whole_number("a length", each.value, 1));
  const design::KraftSum sum = design::kraft_sum(lengths, radix);
  const bool exists = std::is_lteq(sum.versus_one);
  const design::Code code = exists ? design::code_from_lengths(lengths, radix) : design::Code();
  const auto name = [&](size_t i) {
    return entries[i].name.empty() ? std::to_string(i + 1) : std::string(entries[i].name);
  };

  if (arguments.has("json")) {
    JsonWriter json;
    json.count("radix", radix);
    write_kraft_sum(json, sum);
    json.flag("prefix_free", exists);
    json.flag("uniquely_decodable", exists);
    json.open_array("codes");
    for (size_t i = 0; i < code.codewords.size(); ++i) {
      json.open_object();
      json.text("symbol", name(i));
      json.count("length", lengths[i]);
      json.text("codeword", digits_text(code.codewords[i], radix));
      json.close();
    }
    json.close();
    return json.close();
  }
  if (exists) {
    print_table({{"Symbol"}, {"Length", true}, {"Codeword"}}, lengths.size(),
                [&](size_t i, Cells& cells) {
                  cells = {shown(name(i)), std::to_string(lengths[i]),
                           digits_text(code.codewords[i], radix)};
                });
    print("\n");
  }
  print_fact("Radix", std::to_string(radix));
  print_fact("Kraft-McMillan sum", kraft_text(sum));
  print_fact("Prefix code", exists ? "yes"
                                   : "none: the sum exceeds 1, so no uniquely decodable code has "
                                     "these lengths");
}

}  // namespace

void run_check(std::span<char*> words) {
  const Arguments arguments(words, {{"radix", true, 'D'}, {"lengths"}});
  if (arguments.has("help")) return print(kCheckHelp);
  (arguments.has("lengths") ? check_lengths : check_codewords)(arguments);
}

}  // namespace hufflane::huffcode
