#include "engine/models/planes/planes_decoder.h"

#include "engine/models/bytes/bytes_decoder.h"
#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {
namespace {

// `from` must hold `size` bytes.
Bytes take_front(Bytes& from, size_t size) {
  const Bytes front = from.first(size);
  from = from.subspan(size);
  return front;
}

std::optional<Bytes> take_plane_list(Bytes& body, bool is_last) {
  if (is_last) return take_front(body, body.size());
  if (body.size() < kPlaneSizeWidth) return std::nullopt;
  const size_t size = load_le(take_front(body, kPlaneSizeWidth).data(), kPlaneSizeWidth);
  if (size > body.size()) return std::nullopt;
  return take_front(body, size);
}

// Where the plane's bytes are: in the list itself if that is one stored part, or else in `room`.
// Null if the list is invalid.
const uint8_t* decode_plane_list(Bytes list, MutableBytes room) {
  if (list.size() == kLastPartHeaderSize + room.size() &&
      list[0] == static_cast<uint8_t>(PartKind::kStored)) {
    return &list[kLastPartHeaderSize];
  }
  return for_each_part(list, room, decode_plain_part) ? room.data() : nullptr;
}

}  // namespace

bool PlanesDecoder::decode(Bytes body, MutableBytes content) {
  const std::optional<PlanesHeader> header = read_planes_header(body);
  if (!header) return false;
  body = body.subspan(kPlanesHeaderSize);
  const PlaneLayout& layout = header->layout;
  const size_t width = layout.format.width;
  const size_t count = layout.element_count(content.size());
  size_t lists_left = header->listed_count();
  if (count == 0 || body.size() < content.size() - lists_left * count) return false;

  for (const MutableBytes edge :
       {content.first(layout.head), content.subspan(layout.head + count * width)}) {
    copy_bytes(take_front(body, edge.size()), edge.data());
  }
  simd::Planes planes{};
  for (size_t k = 0; k < width; ++k) {
    if (header->is_raw(k)) planes[k] = take_front(body, count).data();
  }
  const MutableBytes scratch = listed_planes_.take(lists_left * plane_pitch(count));
  for (size_t k = 0; k < width; ++k) {
    if (header->is_raw(k)) continue;
    const std::optional<Bytes> list = take_plane_list(body, --lists_left == 0);
    if (!list) return false;
    planes[k] = decode_plane_list(*list, scratch.subspan(lists_left * plane_pitch(count), count));
    if (planes[k] == nullptr) return false;
  }
  if (!body.empty()) return false;
  simd::join_planes(planes, layout.format, content.subspan(layout.head, count * width));
  return true;
}

}  // namespace hufflane::engine
