#include "engine/models/records/records_decoder.h"

#include "engine/models/lists/part_decoder.h"
#include "engine/models/planes/plane_layout.h"
#include "engine/models/records/record_layout.h"
#include "simd/planes/transpose.h"

namespace hufflane::engine {

bool RecordsDecoder::decode(Bytes body, PartContext context, PartDecoder& lists,
                            MutableBytes content) {
  const size_t size = body[0];
  if (size < kLeastRecordSize || size > content.size()) return false;
  body = body.subspan(1);
  const size_t count = content.size() / size;
  const std::optional<Bytes> tail = take_bytes(body, content.size() % size);
  if (!tail) return false;
  copy_bytes(*tail, content.data() + count * size);

  const PartContext inner = context.inside(kInColumn);
  const size_t pitch = plane_pitch(count);
  const MutableBytes columns = columns_.take(size * pitch);
  for (size_t k = 0; k < size; ++k) {
    const std::optional<Bytes> list = take_list(body, k + 1 == size);
    if (!list || !lists.decode(*list, columns.subspan(k * pitch, count), inner)) return false;
  }
  simd::join_columns(columns.data(), pitch, size, content.first(count * size));
  return true;
}

}  // namespace hufflane::engine
