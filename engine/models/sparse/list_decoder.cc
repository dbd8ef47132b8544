#include "engine/models/sparse/list_decoder.h"

#include "engine/models/bytes/bytes_decoder.h"
#include "engine/models/nibbles/nibbles_part.h"
#include "engine/parts/sized_lists.h"

namespace hufflane::engine {
namespace {

// A last part's header is its kind alone.
bool is_one_part(Bytes list, PartKind kind) {
  return list.size() > kLastPartHeaderSize && list[0] == static_cast<uint8_t>(kind);
}

}  // namespace

bool ListDecoder::decode_part(PartKind kind, Bytes body, MutableBytes content, size_t depth) {
  if (depth == kMaxSparseDepth) return decode_plain_part(kind, body, content);
  if (kind == PartKind::kNibbles) return decode_nibbles(body, content);
  if (kind != PartKind::kSparse) return decode_plain_part(kind, body, content);
  uint8_t* const room = rooms_[depth].take(room_for(content.size())).data();
  std::optional<simd::SparseBytes> sparse = read_sparse(body, content.size(), room, depth);
  if (sparse) simd::expand_front(*sparse, content);
  return sparse.has_value();
}

bool ListDecoder::decode(Bytes list, MutableBytes content, size_t depth) {
  return for_each_part(list, content, [&](PartKind kind, Bytes body, MutableBytes run) {
    return decode_part(kind, body, run, depth);
  });
}

std::optional<Bytes> ListDecoder::locate_dense(Bytes list, size_t size, uint8_t* room,
                                               size_t depth) {
  if (is_one_part(list, PartKind::kStored) && list.size() == kLastPartHeaderSize + size) {
    return list.last(size);
  }
  return decode(list, {room, size}, depth) ? std::optional(Bytes(room, size)) : std::nullopt;
}

std::optional<simd::SparseBytes> ListDecoder::locate(Bytes list, size_t size, uint8_t* room,
                                                     size_t depth) {
  if (is_one_part(list, PartKind::kConstant) && list.size() == kLastPartHeaderSize + 1) {
    return simd::SparseBytes{nullptr, {}, list.back()};
  }
  if (is_one_part(list, PartKind::kSparse) && depth != kMaxSparseDepth) {
    return read_sparse(list.subspan(kLastPartHeaderSize), size, room, depth);
  }
  const std::optional<Bytes> dense = locate_dense(list, size, room, depth);
  return dense ? std::optional(simd::SparseBytes{nullptr, *dense}) : std::nullopt;
}

std::optional<size_t> ListDecoder::take_mask(Bytes& body, size_t size, uint8_t* mask,
                                             size_t depth) {
  const std::optional<size_t> count = take_size_field(body);
  const std::optional<Bytes> list = take_list(body, false);
  if (!count || *count == 0 || !list) return std::nullopt;
  uint8_t* const last_word = mask + simd::mask_room(size) - sizeof(uint64_t);
  store_le(last_word, uint64_t{0});
  if (!decode(*list, {mask, simd::mask_size(size)}, depth)) return std::nullopt;
  const bool marks_past_the_end =
      load_le<uint64_t>(last_word) >> (size - 1) % simd::kMaskWordBits > 1;
  // This is what keeps the kernels inside the other bytes.
  return !marks_past_the_end && simd::count_others(mask, size) == *count ? count : std::nullopt;
}

std::optional<simd::SparseBytes> ListDecoder::read_sparse(Bytes body, size_t size, uint8_t* room,
                                                          size_t depth) {
  const uint8_t common = body[0];
  body = body.subspan(1);
  const std::optional<size_t> count = take_mask(body, size, room, depth + 1);
  if (!count) return std::nullopt;
  const std::optional<Bytes> others =
      locate_dense(body, *count, room + simd::mask_room(size), depth + 1);
  return others ? std::optional(simd::SparseBytes{room, *others, common}) : std::nullopt;
}

}  // namespace hufflane::engine
