#pragma once

#include "engine/models/planes/planes_decoder.h"

namespace hufflane::engine {

// Reads the body of a records part. Keeps its working memory.
class RecordsDecoder {
 public:
  // `body` is not empty. False if it is invalid. Never touches memory outside either span.
  [[nodiscard]] bool decode(Bytes body, int format_version, PlanesDecoder& planes,
                            ListDecoder& lists, MutableBytes content);

 private:
  Buffer columns_;
};

}  // namespace hufflane::engine
