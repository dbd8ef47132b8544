// Cost estimates in integer arithmetic, equal on every target.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

struct CodeEstimate {
  uint32_t bits;       // entropy of the counted bytes, raised to Huffman's floor of one bit each
  uint32_t symbols;    // byte values that occur
  uint32_t seen_once;  // symbols whose count is 1
  uint32_t largest;    // count
};

inline constexpr size_t kMostEstimatedBytes = 1 << 20;

// The counts total at most kMostEstimatedBytes.
CodeEstimate estimate_code(const Histogram& counts);

// `sum` may be one of the others.
void add_counts(const Histogram& first, const Histogram& second, Histogram& sum);

// The exact size of the counted bytes under a code.
uint32_t coded_bits(const Histogram& counts, const ByteLengths& lengths);

}  // namespace hufflane::simd
