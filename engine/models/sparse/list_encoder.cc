// Neighbouring chunks of the same form make a run. Only a run with a common value pays for a mask,
// whose exact counts then decide.
#include "engine/models/sparse/list_encoder.h"

#include <algorithm>

#include "engine/models/nibbles/nibbles_part.h"
#include "engine/models/sparse/chunk_form.h"
#include "engine/models/sparse/mask_cost.h"

namespace hufflane::engine {
namespace {

constexpr size_t kSurveyChunkSize = 64 << 10;
// In less than this, a second part costs more than a mask can save.
constexpr size_t kLeastSparseSize = 192;

bool sparse_pays(size_t size, simd::MaskCounts counts, int level) {
  // The mask's part: its fields, its lanes, and a table that grows with the variety of its bytes.
  const size_t overhead_bits = 8 * (24 + std::min<size_t>(counts.changes / 8, 96));
  const size_t symbols = counts.others + mask_symbols(size, counts);
  const size_t price = level == kMaxLevel ? 0 : kSymbolPrice;
  return 16 * (mask_bits(size, counts) + overhead_bits) + price * symbols <
         16 * dense_flag_bits(size, counts.others) + price * size;
}

}  // namespace

bool ListEncoder::encode(Bytes content, int level, PartWriter& parts, size_t depth, Kind kind) {
  if (depth == kMaxSparseDepth || content.size() < kLeastSparseSize) {
    return bytes_.encode(content, level, parts);
  }
  const size_t chunks = divide_up(content.size(), kSurveyChunkSize);
  const auto start_of = [&](size_t chunk) { return content.size() * chunk / chunks; };
  const FormChoice choice{content.size(), level, kind == Kind::kResiduals};
  size_t run_start = 0;
  ChunkForm form;
  const auto end_run = [&](size_t end) {
    const Bytes run = content.subspan(run_start, end - run_start);
    run_start = end;
    return (form.common && add_sparse(run, *form.common, level, parts, depth, kind)) ||
           (form.nibbles && add_nibbles(run, level, parts, depth)) ||
           bytes_.encode(run, level, parts);
  };
  for (size_t index = 0; index < chunks; ++index) {
    const Bytes chunk = content.subspan(start_of(index), start_of(index + 1) - start_of(index));
    const ChunkForm next = choice.form_of(chunk, form);
    if (index != 0 && next != form && !end_run(start_of(index))) return false;
    form = next;
  }
  return end_run(content.size());
}

bool ListEncoder::add_mask(const uint8_t* mask, size_t size, size_t count, int level,
                           BodyWriter& body, size_t depth) {
  const Bytes bytes(mask, simd::mask_size(size));
  return body.add_size_field(count) && body.add_list(bytes.size(), false, [&](PartWriter& parts) {
    return encode(bytes, level, parts, depth);
  });
}

bool ListEncoder::add_sparse(Bytes run, uint8_t common, int level, PartWriter& parts, size_t depth,
                             Kind kind) {
  const size_t size = run.size();
  uint8_t* const mask = rooms_[depth].take(simd::mask_room(size) + size).data();
  const uint8_t* const plane = run.data();
  const simd::MaskCounts counts = simd::mark_others({&plane, 1}, size, common, mask);
  if (counts.others == 0) return parts.add(PartKind::kConstant, size, run.first(1));

  const auto write_body = [&](MutableBytes room) -> std::optional<size_t> {
    const MutableBytes others(mask + simd::mask_room(size), counts.others);
    simd::gather_others(run, mask, others.data());
    BodyWriter body(room);
    const bool fits = body.add({&common, 1}) &&
                      add_mask(mask, size, others.size(), level, body, depth + 1) &&
                      body.add_list(others.size(), true, [&](PartWriter& list) {
                        return encode(others, level, list, depth + 1, kind);
                      });
    return fits ? std::optional(body.size()) : std::nullopt;
  };
  return sparse_pays(size, counts, level) &&
         add_coded_part(parts, PartKind::kSparse, size, write_body);
}

bool ListEncoder::add_nibbles(Bytes run, int level, PartWriter& parts, size_t depth) {
  const auto add = [&](PartWriter& writer) {
    return add_coded_part(writer, PartKind::kNibbles, run.size(), [&](MutableBytes body) {
      return encode_nibbles(run, level, bytes_, rooms_[depth], body);
    });
  };
  if (!effort_for(level, run.size()).thorough) return add(parts);
  // Short segments of plain bytes can follow changes that the sample has averaged away.
  PartWriter plain = parts;
  PartWriter paired = parts;
  const bool plain_fits = bytes_.encode(run, level, plain);
  if (!add(paired) || (plain_fits && plain.size() < paired.size())) return false;
  parts = paired;
  return true;
}

}  // namespace hufflane::engine
