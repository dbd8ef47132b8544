#pragma once

#include "engine/base/buffer.h"
#include "engine/parts/part_kinds.h"

namespace hufflane::engine {

class PartDecoder;

// Reads the body of a repeats part (docs/format/repeats.md). Keeps its working memory.
class RepeatsDecoder {
 public:
  // `window` is the block's content up to the end of the part, which begins at `start`. False if
  // the body is invalid. Never touches memory outside either span.
  [[nodiscard]] bool decode(Bytes body, PartContext context, PartDecoder& lists,
                            MutableBytes window, size_t start);

 private:
  Buffer room_;
};

}  // namespace hufflane::engine
