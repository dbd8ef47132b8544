#pragma once

#include "simd/bytes.h"

namespace hufflane::simd {

// Replaces `counts` by the exact counts of `data`, which holds under 4 GiB.
void count_bytes(Bytes data, Histogram& counts);

}  // namespace hufflane::simd
