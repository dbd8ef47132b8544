// The stored form of where the lanes start, their two words aside (docs/format/bytes.md, "Lanes").
#pragma once

#include "simd/lanes.h"

namespace hufflane::simd {

// What write_lane_heads takes beyond the heads' own bits, when it is not told to be compact.
constexpr size_t lane_heads_overhead(size_t lanes) { return lanes * 9 / 8 + 1; }

// Returns the size; nothing if `out` is too small. With `compact` the size is least, but not
// known in advance.
std::optional<size_t> write_lane_heads(const LaneStates& states, bool compact, MutableBytes out);

// Reads from the back of `in` for states.lanes lanes and returns the size; nothing if invalid.
std::optional<size_t> read_lane_heads(Bytes in, LaneStates& states);

}  // namespace hufflane::simd
