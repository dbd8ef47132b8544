// How alike bytes are to those shortly before them: the cheap first look for arrays of numbers.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline constexpr std::array<uint8_t, 8> kCostLags = {1, 2, 3, 4, 6, 8, 12, 16};
inline constexpr size_t kCostPhases = 8;
inline constexpr size_t kCostRunSize = 64;
inline constexpr size_t kMaxCostRuns = 16;
inline constexpr size_t kMinLagCostsSize = 256;

// A cost is about the size of the difference of two bytes, in half bits from 0 to 12. The
// difference is taken modulo 128, so that the sign of a float does not hide its exponent.
struct LagCosts {
  // Summed over the sampled bytes whose offsets are equal modulo 8.
  using PhaseCosts = std::array<uint16_t, kCostPhases>;

  std::array<PhaseCosts, kCostLags.size()> near;  // against the byte each lag before
  std::array<uint16_t, kCostLags.size()> near_totals;
  uint16_t far_total;      // against the byte at the same place of another run
  bool has_control_bytes;  // below 32, other than white space: not text

  bool operator==(const LagCosts&) const = default;
};

// Samples `runs` (2 to kMaxCostRuns) runs, spread evenly over at least kMinLagCostsSize bytes.
void measure_lag_costs(Bytes data, size_t runs, LagCosts& lag_costs);
// Has their cache lines on the way for that.
void prefetch_lag_runs(Bytes data, size_t runs);

// The next two take up to kMaxCostRuns runs, at given offsets of `data` that no lag exceeds.

// The costs at one lag, for each place in a run, summed over the runs.
using PlaceCosts = std::array<uint8_t, kCostRunSize>;
PlaceCosts measure_place_costs(Bytes data, std::span<const uint32_t> runs, size_t lag);

// The total cost at each of `lags`.
void scan_lags(Bytes data, std::span<const uint32_t> runs, std::span<const uint32_t> lags,
               uint16_t* totals);

}  // namespace hufflane::simd
