#include "engine/models/scaled/scaled_decoder.h"

#include "engine/models/lists/part_decoder.h"
#include "engine/models/planes/array_edges.h"
#include "engine/models/scaled/scaled_header.h"

namespace hufflane::engine {

bool ScaledDecoder::decode(Bytes body, PartContext context, PartDecoder& lists,
                           MutableBytes content) {
  const std::optional<ScaledHeader> header = take_scaled_header(body);
  if (!header) return false;
  const PlaneLayout layout{{header->scale.width}, header->lead};
  const size_t count = layout.element_count(content.size());
  if (count == 0 || !take_edges(body, layout, content)) return false;

  const auto take = [&](size_t size, bool is_last, Buffer& room, ListPlace place) {
    const std::optional<Bytes> list = take_list(body, is_last);
    return list ? lists.locate_dense(*list, size, room.take(size).data(), context.inside(place))
                : std::nullopt;
  };
  std::optional<Bytes> corrections = Bytes();
  std::optional<Bytes> exceptions = Bytes();
  if (header->corrected) {
    const std::optional<size_t> exception_count = take_size_field(body);
    if (!exception_count || *exception_count > count) return false;
    corrections = take(count, false, corrections_, kInInner);
    if (corrections && *exception_count != 0) {
      exceptions = take(*exception_count * header->scale.width, false, exceptions_, kInNumbers);
    }
    if (!corrections || !exceptions) return false;
  }
  const std::optional<Bytes> integers =
      take(count * header->integer_width, true, integers_, kInNumbers);
  return integers && simd::restore_scaled(*integers, header->integer_width, *corrections,
                                          *exceptions, header->scale, layout.elements(content));
}

}  // namespace hufflane::engine
