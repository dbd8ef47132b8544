#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline constexpr size_t kCountRoom = 80 << 10;

// Replaces `counts` by the exact counts of `data`, which holds under 4 GiB. The other arguments
// change only the speed. `similar` has the counts of other data, such as the previous chunk, and
// may be `counts` itself. `scratch` is kCountRoom bytes, aligned to 64, or empty: a stack has no
// room for so much, so the count then takes shorter tiles, which is as fast for samples of up to 4
// KiB.
void count_bytes(Bytes data, Histogram& counts, const Histogram* similar = nullptr,
                 MutableBytes scratch = {});

}  // namespace hufflane::simd
