#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// Gives a count of 1 to each value that occurs in `data` but has a count of 0, and returns how many
// those were. Several times faster than counting, as long as they are few.
size_t add_unseen_values(Bytes data, Histogram& counts);

// No value above this needs a code. 0 for no data.
uint8_t highest_value(Bytes data);

}  // namespace hufflane::simd
