#include "engine/models/records/records_encoder.h"

#include "simd/planes/transpose.h"

namespace hufflane::engine {

std::optional<size_t> RecordsEncoder::encode(Bytes content, const RecordLayout& layout,
                                             Coding coding, PlanesEncoder& planes,
                                             ListEncoder& lists, MutableBytes body) {
  const size_t count = content.size() / layout.size;
  BodyWriter writer(body);
  if (count == 0 || !writer.add({&layout.size, 1}) ||
      !writer.add(content.subspan(count * layout.size))) {
    return std::nullopt;
  }
  const size_t pitch = plane_pitch(count);
  uint8_t* const columns = columns_.take(layout.size * pitch).data();
  simd::split_columns(content.first(count * layout.size), layout.size, columns, pitch);

  const Coding inner = coding.inside(kInColumn);
  for (size_t k = 0; k < layout.size; ++k) {
    const Bytes column(columns + k * pitch, count);
    const PlaneLayout predicted{layout.column_format(layout.predictors[k])};
    const auto write_planes = [&](MutableBytes room) {
      return planes.encode(column, predicted, inner, lists, room);
    };
    const auto write_list = [&](PartWriter& parts) {
      return (layout.predictors[k] != ColumnPredictor::kNone &&
              add_coded_part(parts, PartKind::kPlanes, count, write_planes)) ||
             lists.encode(column, inner, parts);
    };
    if (!writer.add_list(count, k + 1 == layout.size, write_list)) return std::nullopt;
  }
  return writer.size();
}

}  // namespace hufflane::engine
