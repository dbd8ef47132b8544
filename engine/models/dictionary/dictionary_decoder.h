#pragma once

#include "engine/base/buffer.h"
#include "engine/parts/parts.h"

namespace hufflane::engine {

class PartDecoder;

// Reads the body of a dictionary part. Keeps its working memory.
class DictionaryDecoder {
 public:
  // False if the body is invalid. Never touches memory outside either span.
  [[nodiscard]] bool decode(Bytes body, PartContext context, PartDecoder& lists,
                            MutableBytes content);

 private:
  Buffer entries_;
  Buffer indices_;
};

}  // namespace hufflane::engine
