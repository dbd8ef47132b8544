// How alike bytes are to those shortly before them: the cheap first look for arrays of numbers.
#pragma once

#include "simd/bytes.h"

namespace hufflane::simd {

inline constexpr std::array<uint8_t, 8> kLikenessLags = {1, 2, 3, 4, 6, 8, 12, 16};
inline constexpr size_t kLikenessPhases = 8;
inline constexpr size_t kLikenessRunSize = 64;
inline constexpr size_t kMaxLikenessRuns = 16;
inline constexpr size_t kMinLikenessSize = 256;

// A cost is about the size of the difference of two bytes, in half bits from 0 to 12. The
// difference is taken modulo 128, so that the sign of a float does not hide its exponent.
struct Likeness {
  // Summed over the sampled bytes whose offsets are equal modulo 8.
  using PhaseCosts = std::array<uint16_t, kLikenessPhases>;

  std::array<PhaseCosts, kLikenessLags.size()> near;  // against the byte each lag before
  std::array<uint16_t, kLikenessLags.size()> near_totals;
  uint16_t far_total;      // against the byte at the same place of another run
  bool has_control_bytes;  // below 32, other than white space: not text

  bool operator==(const Likeness&) const = default;
};

// Samples `runs` (2 to kMaxLikenessRuns) runs, spread evenly over at least kMinLikenessSize bytes.
void measure_likeness(Bytes data, size_t runs, Likeness& likeness);

}  // namespace hufflane::simd
