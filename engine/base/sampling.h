#pragma once

#include <cstddef>
#include <cstdint>

namespace hufflane::engine {

// Where sample `index` falls within its stretch of `size` places. Steps of the golden ratio keep
// samples from falling on one column of an image or table.
constexpr size_t golden_step(size_t index, size_t size) {
  constexpr size_t kGoldenFraction = 40503;  // of 2^16
  return static_cast<uint16_t>((index + 1) * kGoldenFraction) * size >> 16;
}

}  // namespace hufflane::engine
