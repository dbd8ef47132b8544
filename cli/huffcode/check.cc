// `huffcode check`: from given codewords or lengths to a result.
#include <algorithm>

#include "cli/huffcode/arguments.h"
#include "cli/huffcode/check_result.h"
#include "cli/huffcode/commands.h"
#include "cli/huffcode/given_code.h"
#include "cli/huffcode/help.h"
#include "cli/huffcode/input.h"
#include "cli/huffcode/output.h"
#include "design/codes/messages.h"
#include "design/reading/names.h"

namespace hufflane::huffcode {
namespace {

// Unnamed codewords are a, b, c as in `build`. Unnamed lengths are numbered from 1.
void name_symbols(std::vector<std::string> names, const Arguments& arguments, CheckResult& result) {
  result.given_names = names;
  if (!result.from_lengths && std::ranges::all_of(names, &std::string::empty)) {
    design::complete_names(names);
  }
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i].empty()) names[i] = std::to_string(i + 1);
  }
  // Only a message needs names that differ.
  if (arguments.has("encode") || arguments.has("decode")) design::complete_names(names);
  result.alphabet = Alphabet(std::move(names), 1);
}

void use_given_code(const GivenCode& given, const Arguments& arguments, CheckResult& result) {
  const auto message = [&](std::span<const size_t> symbols, std::span<const uint32_t> digits) {
    return Message{result.alphabet.message_text(symbols), given.spelling.text(digits),
                   digits.size()};
  };
  if (arguments.has("encode")) {
    const std::vector<size_t> symbols = result.alphabet.parse_message(arguments.text("encode"));
    result.encoded = message(symbols, design::encode(given.code, symbols));
  }
  if (!arguments.has("decode")) return;
  const std::vector<uint32_t> digits = given.spelling.parse(arguments.text("decode"));
  const auto readings = design::find_readings(given.code, digits);
  if (readings.size() > 1) {
    throw design::Error("the digits are ambiguous: they read as " +
                        in_quotes(result.alphabet.message_text(readings[0])) + " and as " +
                        in_quotes(result.alphabet.message_text(readings[1])));
  }
  result.decoded = message(readings[0], digits);
}

CheckResult check_codewords(const Arguments& arguments) {
  const uint32_t radix = arguments.number("radix", 2, 0);
  design::NamedCodewords source =
      UserInput(arguments, "at least one codeword").read([&](const design::Input& input) {
        return design::codewords_from(input, radix);
      });
  const GivenCode given = parse_code(source.codewords, source.radix);
  CheckResult result;
  result.radix = given.code.radix;
  name_symbols(std::move(source.names), arguments, result);
  result.codewords = std::move(source.codewords);
  for (const design::Codeword& word : given.code.codewords) {
    result.lengths.push_back(static_cast<uint32_t>(word.size()));
  }
  result.kraft_sum = design::kraft_sum(given.code);
  result.prefix = design::find_prefix(given.code);
  if (result.prefix) result.ambiguity = design::find_ambiguity(given.code);
  if (result.ambiguity) {
    result.witness = given.spelling.text(design::encode(given.code, result.ambiguity->one));
  }
  use_given_code(given, arguments, result);
  return result;
}

CheckResult check_lengths(const Arguments& arguments) {
  CheckResult result;
  result.from_lengths = true;
  result.radix = arguments.number("radix", 2, 2);
  design::NamedLengths source =
      UserInput(arguments, "at least one length").read(design::lengths_from);
  if (!arguments.has("radix") && source.radix != 0) result.radix = source.radix;
  name_symbols(std::move(source.names), arguments, result);
  result.lengths = std::move(source.lengths);
  result.kraft_sum = design::kraft_sum(result.lengths, result.radix);
  // That no code exists is an answer, but an error if a message needs one.
  const bool needs_code = arguments.has("encode") || arguments.has("decode");
  if (std::is_gt(result.kraft_sum.versus_one) && !needs_code) return result;
  const GivenCode given{design::code_from_lengths(result.lengths, result.radix),
                        DigitSpelling(result.radix)};
  for (const design::Codeword& word : given.code.codewords) {
    result.codewords.push_back(given.spelling.text(word));
  }
  use_given_code(given, arguments, result);
  return result;
}

}  // namespace

void run_check(std::span<char*> words) {
  const Arguments arguments(
      words,
      with_input_options({{"radix", true, 'D'}, {"lengths"}, {"encode", true}, {"decode", true}}));
  if (arguments.has("help")) return print(kCheckHelp);
  const CheckResult result =
      arguments.has("lengths") ? check_lengths(arguments) : check_codewords(arguments);
  (arguments.has("json") ? print_check_json : print_check_text)(result);
}

}  // namespace hufflane::huffcode
