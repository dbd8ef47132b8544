#pragma once

#include "engine/models/detection/array_layout.h"
#include "engine/models/planes/planes_encoder.h"
#include "engine/models/records/records_encoder.h"

namespace hufflane::engine {

// Writes bytes as the planes or records part that a layout describes. Keeps its working memory.
class ArrayEncoder {
 public:
  // Appends parts for `content`. Without a layout, or if that saves nothing, they are those of
  // `lists`. False if they do not fit.
  [[nodiscard]] bool encode(Bytes content, const std::optional<ArrayLayout>& layout, Coding coding,
                            ListEncoder& lists, PartWriter& parts);

  // The same as a whole list of a body, with its size in front unless it is the last.
  [[nodiscard]] bool add_list(Bytes content, const std::optional<ArrayLayout>& layout, bool is_last,
                              Coding coding, ListEncoder& lists, BodyWriter& body);

 private:
  bool add_array(Bytes content, const ArrayLayout& layout, Coding coding, ListEncoder& lists,
                 PartWriter& parts);

  PlanesEncoder planes_;
  RecordsEncoder records_;
};

}  // namespace hufflane::engine
