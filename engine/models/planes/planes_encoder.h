#pragma once

#include "engine/models/lists/list_encoder.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

// Writes the body of a planes part. Keeps its working memory.
class PlanesEncoder {
 public:
  // Returns the body's size; nothing if it does not fit, or if `content` (at most kBlockSize bytes)
  // holds no whole element. The context's version must have the layout. Never writes outside
  // `body`.
  [[nodiscard]] std::optional<size_t> encode(Bytes content, const PlaneLayout& layout,
                                             Coding coding, ListEncoder& lists, MutableBytes body);

 private:
  PlanesHeader plan(Bytes content, const PlaneLayout& layout, Coding coding);

  PlaneSampler sampler_;
  Buffer room_;
};

}  // namespace hufflane::engine
