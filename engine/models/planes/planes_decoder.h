#pragma once

#include "engine/models/sparse/list_decoder.h"

namespace hufflane::engine {

// Reads the body of a planes part. Keeps its working memory.
class PlanesDecoder {
 public:
  // False if the body is invalid in that version. Never touches memory outside either span.
  [[nodiscard]] bool decode(Bytes body, int format_version, ListDecoder& lists,
                            MutableBytes content);

 private:
  Buffer room_;
};

}  // namespace hufflane::engine
