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
    cells = {
        display_name(result.alphabet.symbols()[i]),
        (fraction.find('/') == fraction.npos ? "" : fraction + " = ") + short_number(shares[i])};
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
    return (is_symbol ? display_name(alphabet.name(item)) : step_name(item - symbols)) + " (" +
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

void print_codewords(const BuiltCode& built, const BuildResult& result) {
  const std::string subject = result.alphabet.block_length() == 1 ? "Symbol" : "Block";
  std::vector<Column> columns = {{subject}, {"Probability"}, {"Length", true}, {"Codeword"}};
  if (result.has_counted_symbols()) columns.insert(columns.begin() + 1, {"Count", true});
  print_table(columns, built.probabilities.size(), [&](size_t i, Cells& cells) {
    const design::Codeword& word = built.code.codewords[i];
    auto cell = cells.begin();
    *cell++ = display_name(result.alphabet.name(i));
    if (result.has_counted_symbols()) *cell++ = std::to_string(result.counts[i]);
    *cell++ = short_number(built.probabilities[i]);
    *cell++ = std::to_string(word.size());
    *cell = word.empty() ? "(none)" : digits_text(word, built.code.radix);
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
  if (result.with_codewords) print_codewords(built, result);
}

void print_measures(const BuildResult& result) {
  const std::string unit = " " + digit_unit(result.radix) + " per symbol";
  const auto with_block = [&](double per_block) {
    std::string text = short_number(result.per_symbol(per_block)) + unit;
    if (result.alphabet.block_length() == 1) return text;
    return text + ", " + short_number(per_block) + " per block";
  };
  print_field(result.markov ? "Rows read" : "Weights read", result.input_excerpt);
  print_field("Average length", with_block(result.measures.average_length));
  if (result.after.empty()) print_field("Entropy", with_block(result.measures.entropy));
  if (result.markov) {
    print_field("Entropy rate", short_number(result.markov->entropy_rate(result.radix)) + unit);
  }
  print_field("Redundancy", short_number(result.redundancy()) + unit);
  print_field("Efficiency", fixed_number(100 * result.efficiency(), 2) + "%");
  print_field("Variance of length", short_number(result.measures.variance));
  if (result.after.empty()) print_field("Kraft sum", kraft_text(result.first.kraft_sum));
  if (result.totals) {
    print_field("Total length", std::to_string(result.totals->length) + " " +
                                    digit_unit(result.radix) + " for " +
                                    std::to_string(result.totals->count) +
                                    (result.totals->count == 1 ? " symbol" : " symbols"));
  }
}

}  // namespace

void print_build_text(const BuildResult& result) {
  if (result.markov) print_stationary(result);
  print_code(result, result.first, "First symbol");
  for (size_t state = 0; state < result.after.size(); ++state) {
    print_code(result, result.after[state], "After " + display_name(result.alphabet.name(state)));
  }
  if (!result.after.empty() && !result.with_codewords && !result.with_steps) print("\n");
  print_measures(result);
  print_messages(result.encoded, result.decoded, result.radix);
}

}  // namespace hufflane::huffcode
