// What each level spends on the bytes model.
#pragma once

#include <array>
#include <cstddef>

#include "engine/base/settings.h"

namespace hufflane::engine {

// When a checked sample stands in for a chunk's counts: a sample, and a quick search of the whole
// chunk for the values that it missed.
enum class CheckedSample { kNever, kWhereAsGood, kAlways };

struct Effort {
  size_t chunk_size;  // codes can change this often
  // One byte in this many is counted. Above 1 nothing is checked, so every value gets a code.
  size_t sampling;
  CheckedSample checked_sample;
  bool thorough;  // merge the best pair of neighbours first, and always find the best code
  bool smallest;  // give up decoding speed: unaligned codes and the fewest lanes
};

// Chunks never grow with the level: on images, their size matters more than exact counts.
inline constexpr std::array<Effort, kMaxLevel> kEfforts = {{
    {128 << 10, 32, CheckedSample::kNever, false, false},
    {64 << 10, 16, CheckedSample::kNever, false, false},
    {32 << 10, 8, CheckedSample::kNever, false, false},
    {32 << 10, 1, CheckedSample::kAlways, false, false},
    {32 << 10, 1, CheckedSample::kWhereAsGood, false, false},
    {16 << 10, 1, CheckedSample::kNever, false, false},
    {8 << 10, 1, CheckedSample::kNever, true, false},
    {2 << 10, 1, CheckedSample::kNever, true, false},
    {1 << 10, 1, CheckedSample::kNever, true, true},
}};

// A smaller sample says too little.
inline constexpr size_t kLeastSample = 2 << 10;
// A denser one saves too little: it has to be gathered first.
inline constexpr size_t kLeastSampling = 4;

constexpr Effort effort_for(int level, size_t content_size) {
  Effort effort = kEfforts[level - kMinLevel];
  while (effort.sampling > 1 && content_size < effort.sampling * kLeastSample) effort.sampling /= 2;
  if (effort.sampling < kLeastSampling) effort.sampling = 1;
  return effort;
}

}  // namespace hufflane::engine
