// Codes for a source whose next symbol depends on the last.
#ifndef HUFFLANE_DESIGN_MARKOV_HPP_
#define HUFFLANE_DESIGN_MARKOV_HPP_

#include <hufflane/design/code.hpp>

namespace hufflane::design {

using Matrix = std::vector<std::vector<double>>;

// A code for the first symbol of a message, and one for the symbol after each symbol.
struct ConditionalCode {
  Code first;
  std::vector<Code> after;
};

class HFL_API MarkovSource {
 public:
  // Row i weighs the symbols that follow symbol i: whole counts, or probabilities that sum to 1 or
  // to 100, within 2%. Throws Error for any other row, a matrix that is not square or has over 1024
  // rows, or a source with more than one stationary distribution.
  explicit MarkovSource(const Matrix& rows);

  // The rows scaled to sum to 1. The source owns them.
  [[nodiscard]] const Matrix& transitions() const { return transitions_; }

  // How often each symbol occurs in the long run. The source owns the list.
  [[nodiscard]] const std::vector<double>& stationary() const { return stationary_; }

  // The common denominator of stationary(), or 0 if it has none up to 2^20.
  [[nodiscard]] uint32_t stationary_denominator() const { return denominator_; }

  // In digits for each symbol. Throws Error for a radix under 2.
  [[nodiscard]] double entropy_rate(uint32_t radix = 2) const;

  // As extend(), for blocks drawn from the stationary source.
  [[nodiscard]] std::vector<double> block_weights(size_t length) const;

  // Builds each code with build_code(), and throws as that does.
  [[nodiscard]] ConditionalCode conditional_code(const CodeOptions& options = {}) const;

  // The long-run measures of a code for this source. Throws as measure() does.
  [[nodiscard]] Measures measure(const ConditionalCode& code) const;

 private:
  Matrix transitions_;
  std::vector<double> stationary_;
  uint32_t denominator_ = 0;
};

// As encode() and decode() for one code. They also throw Error for a symbol with no code after it.
[[nodiscard]] HFL_API std::vector<uint32_t> encode(const ConditionalCode& code,
                                                   std::span<const size_t> symbols);
[[nodiscard]] HFL_API std::vector<size_t> decode(const ConditionalCode& code,
                                                 std::span<const uint32_t> digits);

}  // namespace hufflane::design

#endif  // HUFFLANE_DESIGN_MARKOV_HPP_
