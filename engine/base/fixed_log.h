#pragma once

#include <bit>
#include <cstdint>

namespace hufflane::engine {

inline constexpr int kLogFractionBits = 16;

// Within 0.008, by log2(1 + x) = x + 0.346 x (1 - x).
constexpr uint64_t fixed_log2(uint64_t value) {
  constexpr uint64_t kOne = uint64_t{1} << kLogFractionBits;
  constexpr uint64_t kBend = kOne * 346 / 1000;
  const uint64_t whole = std::bit_width(value | 1) - 1;
  const uint64_t x = (value << kLogFractionBits >> whole) % kOne;
  return whole * kOne + x + x * (kOne - x) / kOne * kBend / kOne;
}

}  // namespace hufflane::engine
