#pragma once

#include "engine/base/buffer.h"

namespace hufflane::engine {

// Reads the body of a planes part. Keeps its working memory.
class PlanesDecoder {
 public:
  // False if the body is invalid. Never touches memory outside either span.
  [[nodiscard]] bool decode(Bytes body, MutableBytes content);

 private:
  Buffer listed_planes_;
};

}  // namespace hufflane::engine
