// Every kind of content by one call. tests/golden/encoder.txt pins what the encoder makes of these,
// so a texture never changes; add another.
#pragma once

#include "tests/support/rng.h"
#include "tests/support/test_data.h"

namespace hufflane::test {

enum class Texture {
  kText,
  kSkewed,
  kNoise,
  kConstant,
  kSparse,     // one byte, and now and then another
  kFibonacci,  // the counts that make the deepest tree
  kFlat,       // equal counts
  kHalfFloats,
  kFloats,
  kDoubles,
  kPixels,
  kAudio,
  kCounters
};
inline constexpr size_t kTextures = 13;

Data sample(Texture texture, size_t size, uint64_t seed = 1);

// Runs of many textures.
Data patchwork(size_t size, size_t most_run, Rng& rng);

}  // namespace hufflane::test
