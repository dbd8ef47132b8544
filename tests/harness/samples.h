// Contents and options for the encoder. Only integers go into them, so all platforms get the same.
#pragma once

#include "tests/harness/codec.h"

namespace hufflane::harness {

inline constexpr size_t kBlockSize = 512 << 10;

// A way to compress, but for the level.
struct Method {
  std::string name;
  Options options;

  [[nodiscard]] Options at_level(int level) const {
    Options changed = options;
    changed.level = level;
    return changed;
  }
};

// Each model, and the global table.
const std::vector<Method>& main_methods();
// Each element type, a shared table, and no checksums.
const std::vector<Method>& other_methods();

// For lower-case text; other bytes have long codewords.
Data text_table_file();
const TablePair& text_table();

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

}  // namespace hufflane::harness
