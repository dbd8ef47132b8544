#include "engine/models/sparse/sparse_decoder.h"

#include "engine/models/lists/part_decoder.h"
#include "engine/parts/sized_lists.h"

namespace hufflane::engine {

bool decode_sparse(Bytes body, PartContext context, PartDecoder& lists, Buffer& room,
                   MutableBytes content) {
  uint8_t* const scratch = room.take(PartDecoder::room_for(content.size())).data();
  std::optional<simd::SparseBytes> sparse =
      read_sparse(body, content.size(), context, lists, scratch);
  if (sparse) simd::expand_front(*sparse, content);
  return sparse.has_value();
}

std::optional<simd::SparseBytes> read_sparse(Bytes body, size_t size, PartContext context,
                                             PartDecoder& lists, uint8_t* room) {
  const PartContext inner = context.inside_sparse();
  const uint8_t common = body[0];
  body = body.subspan(1);
  const std::optional<size_t> count = take_mask(body, size, inner, lists, room);
  if (!count) return std::nullopt;
  const std::optional<Bytes> others =
      lists.locate_dense(body, *count, room + simd::mask_room(size), inner);
  return others ? std::optional(simd::SparseBytes{room, *others, common}) : std::nullopt;
}

std::optional<size_t> take_mask(Bytes& body, size_t size, PartContext inner, PartDecoder& lists,
                                uint8_t* mask) {
  const std::optional<size_t> count = take_size_field(body);
  const std::optional<Bytes> list = take_list(body, false);
  if (!count || *count == 0 || !list) return std::nullopt;
  uint8_t* const last_word = mask + simd::mask_room(size) - sizeof(uint64_t);
  store_le(last_word, uint64_t{0});
  if (!lists.decode(*list, {mask, simd::mask_size(size)}, inner)) return std::nullopt;
  const bool marks_past_the_end =
      load_le<uint64_t>(last_word) >> (size - 1) % simd::kMaskWordBits > 1;
  // This is what keeps the kernels inside the other bytes.
  return !marks_past_the_end && simd::count_others(mask, size) == *count ? count : std::nullopt;
}

}  // namespace hufflane::engine
