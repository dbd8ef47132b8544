#include "engine/models/planes/planes_decoder.h"

#include <algorithm>

#include "engine/models/lists/part_decoder.h"
#include "engine/models/planes/array_edges.h"
#include "engine/models/sparse/sparse_decoder.h"

namespace hufflane::engine {
namespace {

// Takes the planes, of `size` bytes each, off a body. Under a mask, the elements that it leaves out
// are zero, so each plane is sparse with that mask.
struct PlaneReader {
  [[nodiscard]] std::optional<simd::PlaneSource> take_raw() {
    const std::optional<Bytes> bytes = take_bytes(body, size);
    return bytes ? std::optional(simd::PlaneSource{mask, *bytes}) : std::nullopt;
  }

  [[nodiscard]] std::optional<simd::PlaneSource> take_listed(bool is_last, uint8_t* room) {
    constexpr std::array<uint8_t, 2> kAllZero = {static_cast<uint8_t>(PartKind::kConstant), 0};
    const std::optional<Bytes> list = take_list(body, is_last);
    if (!list) return std::nullopt;
    if (mask == nullptr) return lists.locate(*list, size, room, context);
    if (std::ranges::equal(*list, kAllZero)) return simd::PlaneSource{};
    const std::optional<Bytes> bytes = lists.locate_dense(*list, size, room, context);
    return bytes ? std::optional(simd::PlaneSource{mask, *bytes}) : std::nullopt;
  }

  // `room` has `pitch` bytes for each listed plane.
  [[nodiscard]] bool take_all(const PlanesHeader& header, uint8_t* room, size_t pitch,
                              simd::PlaneSources& planes) {
    size_t lists_left = header.listed_count();
    for (const bool raw : {true, false}) {
      for (size_t k = 0; k < header.layout.format.width; ++k) {
        if (header.is_raw(k) != raw) continue;
        lists_left -= raw ? 0 : 1;
        const auto plane =
            raw ? take_raw() : take_listed(lists_left == 0, room + lists_left * pitch);
        if (!plane) return false;
        planes[k] = *plane;
      }
    }
    return body.empty();
  }

  Bytes body;
  PartDecoder& lists;
  PartContext context;  // of the lists
  size_t size;
  const uint8_t* mask = nullptr;
};

}  // namespace

bool PlanesDecoder::decode(Bytes body, PartContext context, PartDecoder& lists,
                           MutableBytes content) {
  const std::optional<PlanesHeader> header = take_planes_header(body);
  if (!header || (header->second_form && !version_has_second_form(context.version))) return false;
  const PlaneLayout& layout = header->layout;
  const size_t count = layout.element_count(content.size());
  if (count == 0 || !take_edges(body, layout, content)) return false;

  const size_t pitch = plane_pitch(PartDecoder::room_for(count));
  const size_t mask_at = header->listed_count() * pitch;
  const size_t join_at = mask_at + plane_pitch(simd::mask_room(count));
  uint8_t* const room = room_.take(join_at + simd::join_room(layout.format, count)).data();

  PlaneReader reader{body, lists, context.inside(header->second_form ? kInInner : kInPlain), count};
  if (header->masked) {
    reader.mask = room + mask_at;
    reader.size = take_mask(reader.body, count, reader.context, lists, room + mask_at).value_or(0);
    if (reader.size == 0) return false;
  }
  simd::PlaneSources planes{};
  if (!reader.take_all(*header, room, pitch, planes)) return false;
  simd::join_planes(planes, layout.format, layout.elements(content), room + join_at);
  return true;
}

}  // namespace hufflane::engine
