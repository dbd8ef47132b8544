// What each level spends on the bytes model.
#pragma once

#include <array>
#include <cstddef>

#include "engine/base/settings.h"

namespace hufflane::engine {

struct Effort {
  size_t chunk_size;  // codes can change this often
  size_t sampling;    // one byte in this many is counted
  bool thorough;      // merge the best pair of neighbours first, and always find the best code
  bool smallest;      // give up decoding speed: unaligned codes and the fewest lanes
};

inline constexpr std::array<Effort, kMaxLevel> kEfforts = {{
    {128 << 10, 32, false, false},
    {64 << 10, 16, false, false},
    {32 << 10, 8, false, false},
    {64 << 10, 1, false, false},
    {32 << 10, 1, false, false},
    {16 << 10, 1, false, false},
    {8 << 10, 1, true, false},
    {2 << 10, 1, true, false},
    {1 << 10, 1, true, true},
}};

// A smaller sample says too little, and saves too little.
inline constexpr size_t kLeastSample = 2 << 10;

constexpr Effort effort_for(int level, size_t content_size) {
  Effort effort = kEfforts[level - kMinLevel];
  while (effort.sampling > 1 && content_size < effort.sampling * kLeastSample) effort.sampling /= 2;
  if (effort.sampling < 4) effort.sampling = 1;
  return effort;
}

}  // namespace hufflane::engine
