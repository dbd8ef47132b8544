#pragma once

#include "engine/models/detection/region_finder.h"
#include "engine/models/lists/array_encoder.h"

namespace hufflane::engine {

// Writes the parts that detection has chosen for a block's regions. Keeps its working memory.
class RegionEncoder {
 public:
  // The regions cover `block` in order. False if the parts do not fit.
  [[nodiscard]] bool encode(Bytes block, std::span<const Region> regions, Coding coding,
                            ListEncoder& lists, PartWriter& parts);

 private:
  bool add_column(Bytes content, const Column& column, const std::optional<ArrayLayout>& layout,
                  Coding coding, ListEncoder& lists, PartWriter& parts);

  ArrayEncoder arrays_;
};

}  // namespace hufflane::engine
