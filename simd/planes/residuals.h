// The first half of a split into planes: elements in native order, less their predictions.
#pragma once

#include "simd/planes/planes.h"

namespace hufflane::simd {

// For each of `firsts`, writes the `count` elements from that index on to `out`, after their deltas
// and any zigzag, in format.lane_width() bytes each; that is at most kElementTileSize bytes for
// each. An element of 3 bytes takes the top three of its four, and the lowest is zero.
void take_residuals(Bytes elements, const ElementFormat& format, std::span<const uint32_t> firsts,
                    size_t count, uint8_t* out);

// About the coded size of zigzag residuals, in quarter bits, judged by their magnitudes alone. It
// is far quicker than counting them, and ranks predictors well.
size_t magnitude_cost(Bytes residuals);

}  // namespace hufflane::simd
