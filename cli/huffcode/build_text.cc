// A built code as tables for people.
#include "cli/huffcode/build_result.h"
#include "cli/huffcode/notation.h"
#include "cli/huffcode/output.h"

namespace hufflane::huffcode {
namespace {

void print_stationary(const BuildResult& result) {
  const std::vector<double>& shares = result.markov->stationary();
  print_table({{"State"}, {"Stationary probability"}}, shares.size(), [&](size_t i, Cells& cells) {
    const std::string fraction = result.stationary_fraction(i);
    cells = {shown(result.alphabet.symbols()[i]),
             (fraction.empty() ? "" : fraction + " = ") + short_number(shares[i])};
  });
  print("\n");
}

void print_merges(const BuiltCode& built, const Alphabet& alphabet) {
  const size_t symbols = built.probabilities.size();
  const auto step_name = [](size_t step) { return "#" + std::to_string(step + 1); };
  const auto item_text = [&](size_t item) {
    const bool is_symbol = item < symbols;
    const double probability =
        is_symbol ? built.probabilities[item] : built.merges[item - symbols].probability;
    return (is_symbol ? shown(alphabet.name(item)) : step_name(item - symbols)) + " (" +
           short_number(probability) + ")";
  };
  print_table({{"Step"}, {"Probability"}, {"Merges, in the order of their digits"}},
              built.merges.size(), [&](size_t step, Cells& cells) {
                cells = {step_name(step), short_number(built.merges[step].probability), ""};
                for (const size_t item : built.merges[step].items) {
                  cells[2].append(cells[2].empty() ? "" : " + ") += item_text(item);
                }
              });
  print("\n");
}

void print_codewords(const BuiltCode& built, const Alphabet& alphabet) {
  const std::string subject = alphabet.block_length() == 1 ? "Symbol" : "Block";
  print_table({{subject}, {"Probability"}, {"Length", true}, {"Codeword"}},
              built.probabilities.size(), [&](size_t i, Cells& cells) {
                const design::Codeword& word = built.code.codewords[i];
                cells[0] = shown(alphabet.name(i));
                cells[1] = short_number(built.probabilities[i]);
                cells[2] = std::to_string(word.size());
                cells[3] = word.empty() ? "(none)" : digits_text(word, built.code.radix);
              });
  print("\n");
}

void print_code(const BuildResult& result, const BuiltCode& built, const std::string& title) {
  if (!result.after.empty()) {
    print(title + ": average length " + short_number(built.measures.average_length) + ", entropy " +
          short_number(built.measures.entropy) + ", Kraft sum " + kraft_text(built.kraft_sum) +
          "\n");
  }
  if (!built.merges.empty()) print_merges(built, result.alphabet);
  if (result.with_codewords) print_codewords(built, result.alphabet);
}

void print_measures(const BuildResult& result) {
  const std::string unit = " " + digit_unit(result.radix) + " per symbol";
  const auto with_block = [&](double per_block) {
    std::string text = short_number(result.per_symbol(per_block)) + unit;
    if (result.alphabet.block_length() == 1) return text;
    return text + ", " + short_number(per_block) + " per block";
  };
  print_fact("Average length", with_block(result.measures.average_length));
  if (result.after.empty()) print_fact("Entropy", with_block(result.measures.entropy));
  if (result.markov) {
    print_fact("Entropy rate", short_number(result.markov->entropy_rate(result.radix)) + unit);
  }
  print_fact("Redundancy", short_number(result.redundancy()) + unit);
  print_fact("Efficiency", fixed_number(100 * result.efficiency(), 2) + "%");
  print_fact("Variance of length", short_number(result.measures.variance));
  if (result.after.empty()) print_fact("Kraft sum", kraft_text(result.first.kraft_sum));
}

}  // namespace

void print_build_text(const BuildResult& result) {
  if (result.markov) print_stationary(result);
  print_code(result, result.first, "First symbol");
  for (size_t state = 0; state < result.after.size(); ++state) {
    print_code(result, result.after[state], "After " + shown(result.alphabet.name(state)));
  }
  if (!result.after.empty() && !result.with_codewords && !result.with_steps) print("\n");
  print_measures(result);
  if (result.encoded) {
    print_fact("Encoded", result.encoded->digits);
    print_fact("Encoded length",
               std::to_string(result.encoded->digit_count) + " " + digit_unit(result.radix));
  }
  if (result.decoded) print_fact("Decoded", shown(result.decoded->symbols));
}

}  // namespace hufflane::huffcode
