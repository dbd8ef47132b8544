#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// Replaces `counts` by the exact counts of `data`, which holds under 4 GiB. `similar`, the counts
// of other data such as the previous chunk, changes only the speed, and may be `counts` itself.
void count_bytes(Bytes data, Histogram& counts, const Histogram* similar = nullptr);

}  // namespace hufflane::simd
