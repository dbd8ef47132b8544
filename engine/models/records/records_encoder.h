#pragma once

#include "engine/models/planes/planes_encoder.h"
#include "engine/models/records/record_layout.h"

namespace hufflane::engine {

// Writes the body of a records part. Keeps its working memory.
class RecordsEncoder {
 public:
  // Returns the body's size; nothing if it does not fit, or if `content` holds no whole record.
  [[nodiscard]] std::optional<size_t> encode(Bytes content, const RecordLayout& layout,
                                             Coding coding, PlanesEncoder& planes,
                                             ListEncoder& lists, MutableBytes body);

 private:
  Buffer columns_;
};

}  // namespace hufflane::engine
