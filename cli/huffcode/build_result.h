// What `huffcode build` has worked out, and the three ways to print it.
#pragma once

#include <hufflane/design/check.hpp>
#include <hufflane/design/markov.hpp>

#include <optional>

#include "cli/huffcode/alphabet.h"

namespace hufflane::huffcode {

struct BuiltCode {
  design::Code code;
  std::vector<double> probabilities;
  design::Measures measures;  // for each codeword sent
  design::KraftSum kraft_sum;
  std::vector<design::Merge> merges;  // with --steps
};

// Of a text in which each symbol occurs as often as its weight says.
struct Totals {
  uint64_t count = 0;   // of symbols
  uint64_t length = 0;  // in digits
};

struct BuildResult {
  std::string method;
  uint32_t radix = 2;
  Alphabet alphabet;
  std::string input_excerpt;     // the first weights, as they were read
  std::vector<uint64_t> counts;  // from --text or --bytes, unless the code is for blocks
  std::optional<design::MarkovSource> markov;
  // The only code, or a conditional code's for the first symbol.
  BuiltCode first;
  // Of a conditional code: the code after each symbol.
  std::vector<BuiltCode> after;
  design::Measures measures;  // in the long run, for each codeword sent
  std::optional<Totals> totals;
  bool with_codewords = true;
  bool with_steps = false;
  std::optional<Message> encoded;
  std::optional<Message> decoded;

  [[nodiscard]] bool has_counted_symbols() const { return !counts.empty(); }
  [[nodiscard]] double per_symbol(double per_block) const {
    return per_block / static_cast<double>(alphabet.block_length());
  }
  [[nodiscard]] double average_length() const { return per_symbol(measures.average_length); }
  [[nodiscard]] double entropy() const { return per_symbol(measures.entropy); }
  // Rounding must not show a code that beats the entropy.
  [[nodiscard]] double redundancy() const {
    const double excess = average_length() - entropy();
    return excess < 1e-12 ? 0 : excess;
  }
  [[nodiscard]] double efficiency() const { return 1 - redundancy() / average_length(); }

  // In lowest terms, as "29/45" or "1"; empty if the probability is no simple fraction.
  [[nodiscard]] std::string stationary_fraction(size_t state) const;
};

void print_build_text(const BuildResult& result);
void print_build_json(const BuildResult& result);
void print_build_dot(const BuildResult& result);

}  // namespace hufflane::huffcode
