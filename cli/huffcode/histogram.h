#pragma once

#include <array>
#include <cstdint>

namespace hufflane::huffcode {

// Draws all byte values in order, and then the commonest ones. Some count is not 0.
void draw_histogram(const std::array<uint64_t, 256>& counts);

}  // namespace hufflane::huffcode
