#pragma once

#include "engine/base/buffer.h"
#include "engine/parts/part_kinds.h"

namespace hufflane::engine {

class PartDecoder;

// Reads the body of a records part. Keeps its working memory.
class RecordsDecoder {
 public:
  // `body` is not empty. False if it is invalid. Never touches memory outside either span.
  [[nodiscard]] bool decode(Bytes body, PartContext context, PartDecoder& lists,
                            MutableBytes content);

 private:
  Buffer columns_;
};

}  // namespace hufflane::engine
