#pragma once

#include "engine/base/buffer.h"
#include "engine/parts/part_kinds.h"

namespace hufflane::engine {

class PartDecoder;

// Reads the body of a planes part. Keeps its working memory.
class PlanesDecoder {
 public:
  // False if the body is invalid in that context. Never touches memory outside either span.
  [[nodiscard]] bool decode(Bytes body, PartContext context, PartDecoder& lists,
                            MutableBytes content);

 private:
  Buffer room_;
};

}  // namespace hufflane::engine
