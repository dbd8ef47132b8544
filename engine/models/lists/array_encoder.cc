#include "engine/models/lists/array_encoder.h"

namespace hufflane::engine {

bool ArrayEncoder::encode(Bytes content, const std::optional<ArrayLayout>& layout, Coding coding,
                          ListEncoder& lists, PartWriter& parts) {
  return (layout && add_array(content, *layout, coding, lists, parts)) ||
         lists.encode(content, coding, parts);
}

bool ArrayEncoder::add_list(Bytes content, const std::optional<ArrayLayout>& layout, bool is_last,
                            Coding coding, ListEncoder& lists, BodyWriter& body) {
  // Bytes that nothing predicts are their own only plane.
  if (layout == ArrayLayout{}) return lists.add_list(content, is_last, coding, body);
  return body.add_list(content.size(), is_last, [&](PartWriter& parts) {
    return encode(content, layout, coding, lists, parts);
  });
}

bool ArrayEncoder::add_array(Bytes content, const ArrayLayout& layout, Coding coding,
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
