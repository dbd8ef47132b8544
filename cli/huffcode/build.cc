// `huffcode build`: from the arguments to a result.
#include <hufflane/design/weights.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include "cli/huffcode/arguments.h"
#include "cli/huffcode/build_result.h"
#include "cli/huffcode/commands.h"
#include "cli/huffcode/counting.h"
#include "cli/huffcode/help.h"
#include "cli/huffcode/input.h"
#include "cli/huffcode/notation.h"
#include "cli/huffcode/output.h"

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

bool counts_own_weights(const Arguments& arguments) {
  return arguments.has("text") || arguments.has("bytes");
}

design::NamedWeights load_weights(const Arguments& arguments) {
  if (!counts_own_weights(arguments))
    return UserInput(arguments, "weights").read(design::weights_from);
  if (!arguments.operands().empty()) {
    throw UsageError("--text and --bytes count their own weights, so " +
                     in_quotes(arguments.operands()[0]) +
                     " is one word too many; a text with spaces needs quotes");
  }
  return arguments.has("text") ? count_characters(arguments.text("text"))
                               : count_bytes(arguments.text("bytes"));
}

// With enough digits to show any count, and none of the noise of binary fractions.
std::string weight_text(double weight) {
  return general_number(weight, weight == std::floor(weight) ? 15 : 6);
}

std::string describe_weights(const design::NamedWeights& source) {
  return list_excerpt(source.names.size(), [&](size_t i) {
    return display_name(source.names[i]) + "=" + weight_text(source.weights[i]);
  });
}

std::string describe_rows(const design::NamedMatrix& source) {
  return list_excerpt(source.names.size(), [&](size_t state) {
    const std::vector<double>& row = source.rows[state];
    return display_name(source.names[state]) + "=" +
           list_excerpt(
               row.size(), [&](size_t i) { return weight_text(row[i]); }, ",");
  });
}

// Nothing unless the weights are counts. Under 2^50, their sum times any length fits 64 bits.
std::optional<Totals> add_up_counts(std::span<const double> weights, const design::Code& code) {
  const auto is_whole = [](double weight) { return weight == std::floor(weight); };
  if (!std::ranges::all_of(weights, is_whole) ||
      std::accumulate(weights.begin(), weights.end(), 0.0) >= 0x1p50) {
    return std::nullopt;
  }
  Totals totals;
  for (size_t i = 0; i < weights.size(); ++i) {
    totals.count += static_cast<uint64_t>(weights[i]);
    totals.length += static_cast<uint64_t>(weights[i]) * code.codewords[i].size();
  }
  return totals;
}

// Probabilities that miss 1 are more often a slip than a choice of scale.
void note_unscaled_probabilities(const std::vector<double>& weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (sum > 0 && std::fabs(sum - 1) > 1e-5 && std::ranges::max(weights) < 1) {
    print_diagnostic("the weights sum to " + short_number(sum) +
                     ", so they are scaled to sum to 1");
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

// The reader leaves the shape of typed rows to MarkovSource.
design::MarkovSource markov_source(const design::Matrix& rows) {
  try {
    return design::MarkovSource(rows);
  } catch (const design::Error& error) {
    if (std::ranges::all_of(rows, [&](auto& row) { return row.size() == rows.size(); })) throw;
    throw design::Error(design::with_plain_form(error.what(), design::ValueKind::kTransition));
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
    design::NamedWeights source = load_weights(arguments);
    result.input_excerpt = describe_weights(source);
    note_unscaled_probabilities(source.weights);
    result.alphabet = Alphabet(std::move(source.names), block_length);
    if (block_length > 1) source.weights = design::extend(source.weights, block_length);
    build_one_code(arguments, options, source.weights, result);
    if (block_length > 1) return result;
    result.totals = add_up_counts(source.weights, result.first.code);
    if (counts_own_weights(arguments)) {
      for (const double count : source.weights)
        result.counts.push_back(static_cast<uint64_t>(count));
    }
    return result;
  }
  design::NamedMatrix source = UserInput(arguments, "weights").read(design::matrix_from);
  result.input_excerpt = describe_rows(source);
  result.alphabet = Alphabet(std::move(source.names), block_length);
  result.markov = markov_source(source.rows);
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
  const auto numerator =
      static_cast<uint32_t>(std::lround(markov->stationary()[state] * denominator));
  const uint32_t factor = std::gcd(numerator, denominator);
  if (factor == denominator) return std::to_string(numerator / factor);
  return std::to_string(numerator / factor) + "/" + std::to_string(denominator / factor);
}

void run_build(std::span<char*> words) {
  const Arguments arguments(words, with_input_options({{"method", true},
                                                       {"radix", true, 'D'},
                                                       {"max-length", true},
                                                       {"extend", true},
                                                       {"markov"},
                                                       {"text", true},
                                                       {"bytes", true},
                                                       {"decimal", true},
                                                       {"steps"},
                                                       {"summary"},
                                                       {"encode", true},
                                                       {"decode", true},
                                                       {"dot"}}));
  if (arguments.has("help")) return print(kBuildHelp);
  arguments.exclude("dot", {"json", "steps", "summary", "encode", "decode"});
  arguments.exclude("text", {"bytes", "file", "markov", "column", "decimal", "encoding"});
  arguments.exclude("bytes", {"file", "markov", "column", "decimal", "encoding"});
  // A limited code does not come from merges.
  arguments.exclude("steps", {"max-length"});
  keep_freed_memory();
  const BuildResult result = build(arguments);
  if (arguments.has("dot")) return print_build_dot(result);
  if (arguments.has("json")) return print_build_json(result);
  print_build_text(result);
}

}  // namespace hufflane::huffcode
