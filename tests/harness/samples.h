// Options for the encoder, and a table to give it.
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
// Some element types, a shared table, and no checksums.
const std::vector<Method>& other_methods();

// The names of the reference decoder's features that each version adds.
const reference::Features& version_2_features();
const reference::Features& version_3_features();

// For lower-case text; other bytes have long codewords.
Data text_table_file();
const TablePair& text_table();

}  // namespace hufflane::harness
