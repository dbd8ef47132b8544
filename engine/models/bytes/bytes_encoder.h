#pragma once

#include "engine/block/parts.h"

namespace hufflane::engine {

// The bytes model. Keeps its working memory.
class BytesEncoder {
 public:
  // Appends stored, constant and bytes parts for `content` (1 to kBlockSize bytes). False if they
  // do not fit.
  [[nodiscard]] bool encode(Bytes content, int level, PartWriter& parts);
};

}  // namespace hufflane::engine
