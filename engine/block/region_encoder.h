#pragma once

#include "engine/models/detection/region_finder.h"
#include "engine/models/planes/planes_encoder.h"
#include "engine/models/records/records_encoder.h"

namespace hufflane::engine {

// Writes the parts that detection has chosen for a block's regions. Keeps its working memory.
class RegionEncoder {
 public:
  // The regions cover `block` in order. False if the parts do not fit.
  [[nodiscard]] bool encode(Bytes block, std::span<const Region> regions, Coding coding,
                            ListEncoder& lists, PartWriter& parts);

 private:
  bool add_array(Bytes content, const ArrayLayout& layout, Coding coding, ListEncoder& lists,
                 PartWriter& parts);

  PlanesEncoder planes_;
  RecordsEncoder records_;
};

}  // namespace hufflane::engine
