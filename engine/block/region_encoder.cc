#include "engine/block/region_encoder.h"

#include "engine/models/dictionary/dictionary_encoder.h"
#include "engine/models/scaled/scaled_encoder.h"

namespace hufflane::engine {

bool RegionEncoder::encode(Bytes block, std::span<const Region> regions, Coding coding,
                           ListEncoder& lists, PartWriter& parts) {
  for (const Region& region : regions) {
    const Bytes content = block.first(region.size);
    block = block.subspan(region.size);
    const bool coded =
        region.column ? add_column(content, *region.column, region.layout, coding, lists, parts) ||
                            lists.encode(content, coding, parts)
                      : arrays_.encode(content, region.layout, coding, lists, parts);
    if (!coded) return false;
  }
  return true;
}

bool RegionEncoder::add_column(Bytes content, const Column& column,
                               const std::optional<ArrayLayout>& layout, Coding coding,
                               ListEncoder& lists, PartWriter& parts) {
  if (const auto* const numbers = std::get_if<ScaledNumbers>(&column.lists)) {
    return add_coded_part(parts, PartKind::kScaled, content.size(), [&](MutableBytes body) {
      return encode_scaled(content, column.lead, *numbers, layout, coding, arrays_, lists, body);
    });
  }
  return add_coded_part(parts, PartKind::kDictionary, content.size(), [&](MutableBytes body) {
    return encode_dictionary(content, column.lead, std::get<Dictionary>(column.lists), layout,
                             coding, arrays_, lists, body);
  });
}

}  // namespace hufflane::engine
