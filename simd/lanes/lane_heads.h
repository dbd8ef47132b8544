// The stored form of where the lanes start, their two words aside (docs/format/bytes.md, "Lanes").
#pragma once

#include <optional>

#include "simd/lanes/lanes.h"

namespace hufflane::simd {

// Returns the size; nothing if `out` is too small.
std::optional<size_t> write_lane_heads(const LaneStates& states, MutableBytes out);

// Reads from the back of `in` for states.lanes lanes and returns the size; nothing if invalid.
std::optional<size_t> read_lane_heads(Bytes in, LaneStates& states);

}  // namespace hufflane::simd
