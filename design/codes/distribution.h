// Checked weights, as whole numbers wherever that is possible.
//
// Sums and comparisons of whole doubles are exact, so 0.1 + 0.2 ties with 0.3 once they are 1, 2
// and 3. Weights with no small common denominator are merely rounded, never refused.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace hufflane::design {

inline constexpr double kMaxWholeTotal = 0x1p50;
inline constexpr double kLeastProbability = 1e-300;
inline constexpr size_t kMaxStates = 1024;  // of a Markov source

struct Distribution {
  // Throws Error for weights that code.hpp does not allow.
  explicit Distribution(std::span<const double> given);

  // Scales by a power of two, which keeps every tie, so that the total is under 1.
  void scale_below_one();
  [[nodiscard]] double entropy(uint32_t radix) const;

  std::vector<double> weights;  // in proportion to those given
  double total = 0;
  bool whole = false;  // if not, the total is under 1
};

// The denominator, up to `limit`, of the simplest fraction within `tolerance` times `value` of it;
// 0 if there is none.
uint64_t fraction_denominator(double value, double tolerance, double limit);

// The weight of a block and one more symbol. Throws Error if it underflows.
double block_product(double block, double symbol);

// Each throws Error if its limit is passed.
void check_radix(uint32_t radix);
void check_extension(size_t symbols, size_t length);
void check_total_digits(std::span<const uint32_t> lengths);

}  // namespace hufflane::design
