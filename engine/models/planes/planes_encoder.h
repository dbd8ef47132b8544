#pragma once

#include "engine/base/settings.h"
#include "engine/models/planes/plane_sample.h"
#include "engine/models/sparse/list_encoder.h"

namespace hufflane::engine {

// Writes the body of a planes part. Keeps its working memory.
class PlanesEncoder {
 public:
  // Returns the body's size; nothing if it does not fit, or if `content` (at most kBlockSize bytes)
  // holds no whole element. The settings' version must have the layout. Never writes outside
  // `body`.
  [[nodiscard]] std::optional<size_t> encode(Bytes content, const PlaneLayout& layout,
                                             const Settings& settings, ListEncoder& lists,
                                             MutableBytes body);

 private:
  PlanesHeader plan(Bytes content, const PlaneLayout& layout, const Settings& settings);

  PlaneSampler sampler_;
  Buffer room_;
};

}  // namespace hufflane::engine
