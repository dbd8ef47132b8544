// The vector parts of building an aligned code. Such a code is a series of groups over the symbols
// in order of falling count: one symbol of up to 6 bits, or a bucket full of longer ones.
#pragma once

#include <algorithm>

#include "simd/codes/code_sets.h"

namespace hufflane::simd {

// One bucket of this length holds every byte value.
inline constexpr int kMaxAlignedLength = kBucketBits + 8;

constexpr int group_symbols(int length) { return 1 << std::max(length - kBucketBits, 0); }
constexpr int group_buckets(int length) { return 1 << std::max(kBucketBits - length, 0); }

struct SortedSymbols {
  int size;
  std::array<uint8_t, 256> symbols;
  // The total count of the symbols before each place.
  std::array<uint32_t, 257> before;

  // Of the group of that length that starts at `first`.
  [[nodiscard]] int group_end(int first, int length) const {
    return std::min(first + group_symbols(length), size);
  }
};

// So that a count converts to a float exactly, and no cost in bits reaches 2^30.
inline constexpr uint64_t kMostSortedTotal = 1 << 24;

// Sorts the symbols that occur by falling count; unless `exact`, only to within 6%.
void sort_by_count(const Histogram& counts, bool exact, SortedSymbols& sorted);

// Groups of each length.
using CodeShape = std::array<int, kMaxAlignedLength + 1>;

inline constexpr size_t kAlignedSearchRoom = sizeof(uint32_t) * 257 * (kBuckets + kBuckets / 2);

// The cheapest shape, by dynamic programming. `scratch` is aligned to 64 bytes.
CodeShape best_aligned_shape(const SortedSymbols& sorted, uint8_t* scratch);

}  // namespace hufflane::simd
