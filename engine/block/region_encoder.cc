#include "engine/block/region_encoder.h"

namespace hufflane::engine {

bool RegionEncoder::encode(Bytes block, std::span<const Region> regions, Coding coding,
                           ListEncoder& lists, PartWriter& parts) {
  for (const Region& region : regions) {
    const Bytes content = block.first(region.size);
    block = block.subspan(region.size);
    const bool coded =
        (region.layout && add_array(content, *region.layout, coding, lists, parts)) ||
        lists.encode(content, coding, parts);
    if (!coded) return false;
  }
  return true;
}

bool RegionEncoder::add_array(Bytes content, const ArrayLayout& layout, Coding coding,
                              ListEncoder& lists, PartWriter& parts) {
  if (layout.records.size != 0) {
    return add_coded_part(parts, PartKind::kRecords, content.size(), [&](MutableBytes body) {
      return records_.encode(content, layout.records, coding, planes_, lists, body);
    });
  }
  return add_coded_part(parts, PartKind::kPlanes, content.size(), [&](MutableBytes body) {
    return planes_.encode(content, layout.planes, coding, lists, body);
  });
}

}  // namespace hufflane::engine
