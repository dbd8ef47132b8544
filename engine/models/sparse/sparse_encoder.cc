#include "engine/models/sparse/sparse_encoder.h"

#include <algorithm>

#include "engine/models/sparse/mask_cost.h"

namespace hufflane::engine {
namespace {

bool sparse_pays(size_t size, simd::MaskCounts counts, size_t symbol_price) {
  // The mask's part: its fields, its lanes, and a table that grows with the variety of its bytes.
  const size_t overhead_bits = 8 * (24 + std::min<size_t>(counts.changes / 8, 96));
  const size_t symbols = counts.others + mask_symbols(size, counts);
  return 16 * (mask_bits(size, counts) + overhead_bits) + symbol_price * symbols <
         16 * dense_flag_bits(size, counts.others) + symbol_price * size;
}

}  // namespace

bool add_mask(const uint8_t* mask, size_t size, size_t count, Coding inner, ListEncoder& lists,
              BodyWriter& body) {
  return body.add_size_field(count) &&
         lists.add_list({mask, simd::mask_size(size)}, false, inner, body);
}

bool add_sparse_part(Bytes content, uint8_t common, Coding coding, ListEncoder::Kind kind,
                     ListEncoder& lists, Buffer& room, PartWriter& parts) {
  const size_t size = content.size();
  uint8_t* const mask = room.take(simd::mask_room(size) + size).data();
  const uint8_t* const plane = content.data();
  const simd::MaskCounts counts = simd::mark_others({&plane, 1}, size, common, mask);
  if (counts.others == 0) return parts.add(PartKind::kConstant, size, content.first(1));

  const auto write_body = [&](MutableBytes out) -> std::optional<size_t> {
    const MutableBytes others(mask + simd::mask_room(size), counts.others);
    simd::gather_others(content, mask, others.data());
    const Coding inner{coding.level, coding.context.inside_sparse()};
    BodyWriter body(out);
    const bool fits = body.add({&common, 1}) &&
                      add_mask(mask, size, others.size(), inner, lists, body) &&
                      lists.add_list(others, true, inner, body, kind);
    return fits ? std::optional(body.size()) : std::nullopt;
  };
  return sparse_pays(size, counts, level_of(coding.level).prices.symbol) &&
         add_coded_part(parts, PartKind::kSparse, size, write_body);
}

}  // namespace hufflane::engine
