// Pairs of bytes as a byte of their high nibbles and a byte of their low ones
// (docs/format/nibbles.md). The first byte of a pair gives the low half of both.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// `pairs` has an even size, and the other two take half as many bytes.
void split_nibbles(Bytes pairs, uint8_t* highs, uint8_t* lows);

// The inverse. `highs` may be the second half of `pairs`.
void join_nibbles(const uint8_t* highs, const uint8_t* lows, MutableBytes pairs);

}  // namespace hufflane::simd
