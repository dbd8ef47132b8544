// The elements that quantise marks as exceptions (docs/format/scaled.md).
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// Elements of 2, 4 or 8 bytes with their output from quantise.
struct QuantisedElements {
  Bytes elements;
  Bytes corrections;  // one for each element, and at least one
  MutableBytes integers;
};

// Copies the exceptions to the front of `out`, which has room for all elements, and returns them.
// Each one's integer becomes that `channels` places before it, or `filler` if there is none.
Bytes take_exceptions(const QuantisedElements& quantised, size_t channels, uint64_t filler,
                      uint8_t* out);

// How many elements differ from the one before them, the first from 0.
size_t count_changes(Bytes elements, size_t width);

}  // namespace hufflane::simd
