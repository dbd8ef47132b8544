// A level's effort on the bytes model, for content of a given size.
#pragma once

#include <cstddef>

#include "engine/base/levels.h"

namespace hufflane::engine {

// A smaller sample says too little.
inline constexpr size_t kLeastSample = 2 << 10;
// A denser one saves too little: it has to be gathered first.
inline constexpr size_t kLeastSampling = 4;

inline Effort effort_for(int level, size_t content_size) {
  Effort effort = level_of(level).bytes;
  while (effort.sampling > 1 && content_size < effort.sampling * kLeastSample) effort.sampling /= 2;
  if (effort.sampling < kLeastSampling) effort.sampling = 1;
  return effort;
}

}  // namespace hufflane::engine
