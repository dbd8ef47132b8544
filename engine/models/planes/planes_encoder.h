#pragma once

#include "engine/base/buffer.h"
#include "engine/models/bytes/bytes_encoder.h"
#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {

// Writes the body of a planes part. Keeps its working memory.
class PlanesEncoder {
 public:
  // Returns the body's size; nothing if it does not fit, or if `content` (at most kBlockSize bytes)
  // holds no whole element. Never writes outside `body`.
  [[nodiscard]] std::optional<size_t> encode(Bytes content, const PlaneLayout& layout, int level,
                                             BytesEncoder& bytes_encoder, MutableBytes body);

 private:
  Buffer listed_planes_;
};

}  // namespace hufflane::engine
