// The properties of a given code, for people and as JSON.
#include "cli/huffcode/check_result.h"
#include "cli/huffcode/json_output.h"
#include "cli/huffcode/notation.h"
#include "cli/huffcode/output.h"

namespace hufflane::huffcode {
namespace {

void print_given_code(const CheckResult& result) {
  if (!result.code_exists()) {
    return print_field("Lengths read", list_excerpt(result.lengths.size(), [&](size_t i) {
                         return std::to_string(result.lengths[i]);
                       }));
  }
  print_table({{"Symbol"}, {"Length", true}, {"Codeword"}}, result.lengths.size(),
              [&](size_t i, Cells& cells) {
                cells = {display_name(result.alphabet.name(i)), std::to_string(result.lengths[i]),
                         result.lengths[i] == 0 ? "(none)" : display_name(result.codewords[i])};
              });
  print("\n");
}

std::string prefix_answer(const CheckResult& result) {
  if (!result.code_exists()) {
    return "none: the sum exceeds 1, so no uniquely decodable code has these lengths";
  }
  if (!result.prefix) return "yes";
  const std::string shorter = display_name(result.codewords[result.prefix->shorter]);
  const std::string longer = display_name(result.codewords[result.prefix->longer]);
  return "no: " + shorter + (shorter == longer ? " is used twice" : " begins " + longer);
}

std::string decodable_answer(const CheckResult& result) {
  if (!result.ambiguity) return "yes";
  const auto reading = [&](std::span<const size_t> symbols) {
    std::string text;
    for (const size_t symbol : symbols)
      text.append(text.empty() ? "" : " ") += result.label(symbol);
    return display_name(text);
  };
  const std::string one = reading(result.ambiguity->one);
  const std::string other = reading(result.ambiguity->other);
  return "no: " + display_name(result.witness) +
         (one == other ? " stands for two symbols"
                       : " reads as (" + one + ") and as (" + other + ")");
}

}  // namespace

void print_check_text(const CheckResult& result) {
  print_given_code(result);
  print_field("Radix", std::to_string(result.radix));
  print_field("Kraft-McMillan sum", kraft_text(result.kraft_sum));
  print_field("Prefix code", prefix_answer(result));
  if (!result.from_lengths) print_field("Uniquely decodable", decodable_answer(result));
  print_messages(result.encoded, result.decoded, result.radix);
}

void print_check_json(const CheckResult& result) {
  JsonOutput json;
  json.add("radix", result.radix);
  json.add_kraft_sum(result.kraft_sum);
  json.add("prefix_free", result.code_exists() && !result.prefix);
  json.add("uniquely_decodable", result.code_exists() && !result.ambiguity);
  if (result.prefix) {
    json.add("prefix_pair", Json::array({result.codewords[result.prefix->shorter],
                                         result.codewords[result.prefix->longer]}));
  }
  if (result.ambiguity) {
    json.add("witness", result.witness);
    json.begin_array("readings");
    for (const std::vector<size_t>* symbols : {&result.ambiguity->one, &result.ambiguity->other}) {
      Json reading = Json::array();
      for (const size_t symbol : *symbols) reading.push_back(result.label(symbol));
      json.add_element(reading);
    }
    json.end_array();
  }
  if (result.encoded) json.add("encoded", result.encoded->digits);
  if (result.decoded) json.add("decoded", result.decoded->symbols);
  json.begin_array("codes");
  constexpr std::array<std::string_view, 3> kKeys = {"symbol", "length", "codeword"};
  json.add_records(kKeys, result.codewords.size(), [&](size_t i, std::span<Json> values) {
    set_text(values[0], result.alphabet.name(i));
    values[1] = result.lengths[i];
    set_text(values[2], result.codewords[i]);
  });
  json.end_array();
  json.finish();
}

}  // namespace hufflane::huffcode
