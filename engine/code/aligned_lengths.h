// Aligned codes: those whose first six bits decide their length, which the kernels decode fastest.
#pragma once

#include "engine/base/buffer.h"

namespace hufflane::engine {

// Both need at least two symbols, and counts that total at most 2^24.

// Typically within 0.2% of the best, in a fraction of its time.
ByteLengths quick_aligned_lengths(const Histogram& counts);

ByteLengths best_aligned_lengths(const Histogram& counts, Buffer& scratch);

}  // namespace hufflane::engine
