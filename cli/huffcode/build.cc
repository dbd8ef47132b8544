// `huffcode build`: from the arguments to a result.
#include <malloc.h>
#include <sys/stat.h>
#include <hufflane/design/weights.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/huffcode/arguments.h"
#include "cli/huffcode/build_result.h"
#include "cli/huffcode/commands.h"
#include "cli/huffcode/help.h"
#include "cli/huffcode/input.h"
#include "cli/huffcode/notation.h"
#include "cli/huffcode/output.h"
#include "io/system/failure.h"

namespace hufflane::huffcode {
namespace {

design::CodeOptions read_code_options(const Arguments& arguments) {
  design::CodeOptions options{.radix = arguments.number("radix", 2, 2),
                              .max_length = arguments.number("max-length", 1, 0)};
  const std::string method = arguments.text("method", "huffman");
  if (method == "shannon") {
    options.method = design::Method::kShannon;
  } else if (method == "fano" || method == "shannon-fano") {
    options.method = design::Method::kFano;
  } else if (method != "huffman") {
    throw UsageError("--method must be huffman, shannon or fano, not " + in_quotes(method));
  }
  if (method != "huffman" && arguments.has("steps")) {
    throw UsageError("--steps shows merges, which only --method huffman has");
  }
  if (options.max_length != 0 && (method != "huffman" || options.radix != 2)) {
    throw UsageError("--max-length needs a binary Huffman code");
  }
  return options;
}

// A lone operand is a file if it is not written as weights are, and a file of that name exists.
std::optional<std::string> table_path(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  if (arguments.has("file")) {
    if (!operands.empty()) throw UsageError("give either --file or weights, not both");
    return arguments.text("file");
  }
  if (operands.empty()) throw UsageError("build needs weights, or --file");
  const std::string& word = operands[0];
  struct stat status {};
  const bool is_file =
      word.find_first_not_of("0123456789.") != word.npos &&
      (stat(word.c_str(), &status) == 0 || word.ends_with(".csv") || word.ends_with(".tsv"));
  if (operands.size() == 1 && (word == "-" || is_file)) return word;
  for (const char* option : {"column", "decimal", "encoding"}) {
    if (arguments.has(option)) throw UsageError(std::string("--") + option + " needs --file");
  }
  return std::nullopt;
}

design::TableOptions read_table_options(const Arguments& arguments) {
  const std::string decimal = arguments.text("decimal");
  if (arguments.has("decimal") && decimal != "." && decimal != ",") {
    throw UsageError("--decimal must be '.' or ',', not " + in_quotes(decimal));
  }
  return {arguments.text("encoding"), decimal[0], arguments.text("column")};
}

// The library speaks of "the column option", which here is --column.
std::string with_flags(std::string message) {
  for (const std::string option : {"column", "decimal", "encoding"}) {
    const std::string phrase = "the " + option + " option";
    const size_t at = message.rfind(phrase);
    if (at != message.npos) message.replace(at, phrase.size(), "--" + option);
  }
  return message;
}

template <class Parse, class Read>
auto load_source(const Arguments& arguments, Parse parse, Read read_table) {
  const std::optional<std::string> path = table_path(arguments);
  if (!path) return parse(arguments.operands());
  const design::TableOptions options = read_table_options(arguments);
  const std::string name = input_name(*path);
  std::string text;
  read_pieces(*path, [&](std::string_view piece) {
    if (text.size() >= size_t{1} << 28)
      io::refuse(name, "a table of weights holds 256 MiB at most");
    text += piece;
  });
  try {
    auto source = read_table(text, options);
    for (const std::string& note : source.notes) tell(io::about(name, with_flags(note)));
    return source;
  } catch (const design::Error& error) {
    throw design::Error(io::about(name, with_flags(error.what())));
  }
}

// Probabilities that miss 1 are more often a slip than a choice of scale.
void note_unscaled_probabilities(const std::vector<double>& weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (sum > 0 && std::fabs(sum - 1) > 1e-5 && std::ranges::max(weights) < 1) {
    tell("the weights sum to " + short_number(sum) + ", so they are scaled to sum to 1");
  }
}

BuiltCode describe_code(design::Code code, std::span<const double> weights, bool with_steps) {
  BuiltCode built{std::move(code), design::probabilities(weights), {}, {}, {}};
  built.measures = design::measure(built.code, weights);
  built.kraft_sum = design::kraft_sum(built.code);
  if (with_steps) built.merges = design::huffman_merges(weights, built.code.radix);
  return built;
}

template <class Code>
void code_messages(const Arguments& arguments, const Code& code, BuildResult& result) {
  const auto message = [&](std::span<const size_t> blocks, std::span<const uint32_t> digits) {
    return Message{result.alphabet.message_text(blocks), digits_text(digits, result.radix),
                   digits.size()};
  };
  if (arguments.has("encode")) {
    const std::vector<size_t> blocks = result.alphabet.parse_message(arguments.text("encode"));
    result.encoded = message(blocks, design::encode(code, blocks));
  }
  if (arguments.has("decode")) {
    const std::vector<uint32_t> digits = parse_digits(arguments.text("decode"), result.radix);
    result.decoded = message(design::decode(code, digits), digits);
  }
}

void build_one_code(const Arguments& arguments, const design::CodeOptions& options,
                    std::span<const double> weights, BuildResult& result) {
  result.first = describe_code(design::build_code(weights, options), weights, result.with_steps);
  result.measures = result.first.measures;
  code_messages(arguments, result.first.code, result);
}

void build_conditional_code(const Arguments& arguments, const design::CodeOptions& options,
                            BuildResult& result) {
  const design::MarkovSource& source = *result.markov;
  design::ConditionalCode code = source.conditional_code(options);
  result.measures = source.measure(code);
  code_messages(arguments, code, result);
  result.first = describe_code(std::move(code.first), source.stationary(), result.with_steps);
  for (size_t state = 0; state < code.after.size(); ++state) {
    result.after.push_back(describe_code(std::move(code.after[state]), source.transitions()[state],
                                         result.with_steps));
  }
}

// Each stage of a large code then reuses the last one's memory. Fresh pages are slow to fault in.
void keep_freed_memory() {
#ifdef M_MMAP_MAX
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

BuildResult build(const Arguments& arguments) {
  const design::CodeOptions options = read_code_options(arguments);
  const size_t block_length = arguments.number("extend", 1, 1);
  BuildResult result;
  result.method =
      options.method == design::Method::kFano ? "fano" : arguments.text("method", "huffman");
  result.radix = options.radix;
  result.with_codewords = !arguments.has("summary");
  result.with_steps = arguments.has("steps");
  if (!arguments.has("markov")) {
    design::NamedWeights source =
        load_source(arguments, design::parse_weights, design::read_weights);
    note_unscaled_probabilities(source.weights);
    result.alphabet = Alphabet(std::move(source.names), block_length);
    if (block_length > 1) source.weights = design::extend(source.weights, block_length);
    build_one_code(arguments, options, source.weights, result);
    return result;
  }
  design::NamedMatrix source = load_source(arguments, design::parse_matrix, design::read_matrix);
  result.alphabet = Alphabet(std::move(source.names), block_length);
  result.markov.emplace(source.rows);
  if (arguments.has("extend")) {
    build_one_code(arguments, options, result.markov->block_weights(block_length), result);
  } else {
    build_conditional_code(arguments, options, result);
  }
  return result;
}

}  // namespace

std::string BuildResult::stationary_fraction(size_t state) const {
  const uint32_t denominator = markov->stationary_denominator();
  if (denominator == 0) return "";
  return std::to_string(std::lround(markov->stationary()[state] * denominator)) + "/" +
         std::to_string(denominator);
}

void run_build(std::span<char*> words) {
  const Arguments arguments(words, {{"method", true},
                                    {"radix", true, 'D'},
                                    {"max-length", true},
                                    {"extend", true},
                                    {"markov"},
                                    {"file", true, 'f'},
                                    {"column", true},
                                    {"decimal", true},
                                    {"encoding", true},
                                    {"steps"},
                                    {"summary"},
                                    {"encode", true},
                                    {"decode", true},
                                    {"dot"}});
  if (arguments.has("help")) return print(kBuildHelp);
  arguments.exclude("dot", {"json", "steps", "summary", "encode", "decode"});
  // A limited code does not come from merges.
  arguments.exclude("steps", {"max-length"});
  keep_freed_memory();
  const BuildResult result = build(arguments);
  if (arguments.has("dot")) return print_build_dot(result);
  if (arguments.has("json")) return print_build_json(result);
  print_build_text(result);
}

}  // namespace hufflane::huffcode
