// Aligned codes: those whose first six bits decide their length, which the kernels decode fastest.
#pragma once

#include <algorithm>

#include "engine/base/buffer.h"

namespace hufflane::engine {

// All need at least two symbols, and counts that total at most simd::kMostSortedTotal.

// Typically within 0.2% of the best, in a fraction of its time.
ByteLengths quick_aligned_lengths(const Histogram& counts);

ByteLengths best_aligned_lengths(const Histogram& counts, Buffer& scratch);

// 256 if there is none.
inline size_t lowest_symbol(const Histogram& counts) {
  return std::ranges::find_if(counts, [](uint32_t count) { return count != 0; }) - counts.begin();
}

// A monotone code (simd/codes/lookup_tables.h) for every value from the first symbol to the last.
// It is a good one only if the counts fall as the value rises.
ByteLengths monotone_lengths(const Histogram& counts);

}  // namespace hufflane::engine
