// A few bytes of each chunk show whether one value is common there. Neighbours with the same answer
// form a run, and only a run with such a value pays for a mask, whose exact counts then decide.
#include "engine/models/sparse/list_encoder.h"

#include <algorithm>

#include "engine/base/sampling.h"
#include "engine/models/sparse/mask_cost.h"

namespace hufflane::engine {
namespace {

constexpr size_t kSurveyChunkSize = 64 << 10;
// In less than this, a second part costs more than a mask can save.
constexpr size_t kLeastSparseSize = 192;

class ChunkSurvey {
 public:
  // Takes every fourth sample first, and the rest only if some value may be common.
  explicit ChunkSurvey(Bytes chunk) {
    const size_t wanted = std::clamp<size_t>(chunk.size() / 64, 48, kMostSamples);
    const size_t spacing = chunk.size() / wanted;
    for (size_t pass = 0; pass < 4; ++pass) {
      // Loaded first, so that the cache misses overlap.
      std::array<uint8_t, kMostSamples / 4> values;
      size_t count = 0;
      for (size_t i = pass; i < wanted; i += 4) {
        values[count++] = chunk[i * spacing + golden_step(i, spacing)];
      }
      uint32_t best = best_;
      for (const uint8_t value : std::span(values).first(count)) {
        best = std::max(best, static_cast<uint32_t>(++counts_[value] << 8 | value));
      }
      best_ = best;
      samples_ += count;
      if (share(commonest()) < kLeastCommonShare / 2) break;
    }
  }

  [[nodiscard]] uint8_t commonest() const { return static_cast<uint8_t>(best_); }
  // In 256ths.
  [[nodiscard]] size_t share(uint8_t value) const { return counts_[value] * 256 / samples_; }

 private:
  // A share is then known to within about a twentieth, and a count fits its byte.
  static constexpr size_t kMostSamples = 128;

  std::array<uint8_t, 256> counts_{};
  size_t samples_ = 0;
  uint32_t best_ = 0;  // a count above its value
};

// A run goes on through chunks that would not have begun it, since a new part costs tables.
std::optional<uint8_t> common_value(Bytes chunk, std::optional<uint8_t> before,
                                    size_t least_share) {
  const ChunkSurvey survey(chunk);
  const size_t best_share = survey.share(survey.commonest());
  if (before && survey.share(*before) >= std::max(kLeastCommonShare / 3, best_share / 3)) {
    return before;
  }
  return best_share >= least_share ? std::optional(survey.commonest()) : std::nullopt;
}

// A second code takes as long to set up as 4 KiB to encode, so in little content the faster levels
// want a larger gain for it.
size_t least_common_share(size_t size, int level) {
  constexpr size_t kLittle = 8 << 10;
  constexpr size_t kTwoThirds = 171;
  return level <= kDefaultLevel && size < kLittle ? kTwoThirds : kLeastCommonShare;
}

bool sparse_pays(size_t size, simd::MaskCounts counts, int level) {
  // The mask's part: its fields, its lanes, and a table that grows with the variety of its bytes.
  const size_t overhead_bits = 8 * (24 + std::min<size_t>(counts.changes / 8, 96));
  const size_t symbols = counts.others + mask_symbols(size, counts);
  const size_t price = level == kMaxLevel ? 0 : kSymbolPrice;
  return 16 * (mask_bits(size, counts) + overhead_bits) + price * symbols <
         16 * dense_flag_bits(size, counts.others) + price * size;
}

}  // namespace

bool ListEncoder::encode(Bytes content, int level, PartWriter& parts, size_t depth) {
  if (depth == kMaxSparseDepth || content.size() < kLeastSparseSize) {
    return bytes_.encode(content, level, parts);
  }
  const size_t chunks = divide_up(content.size(), kSurveyChunkSize);
  const auto start_of = [&](size_t chunk) { return content.size() * chunk / chunks; };
  const size_t least_share = least_common_share(content.size(), level);
  size_t run_start = 0;
  std::optional<uint8_t> common;
  for (size_t chunk = 0; chunk < chunks; ++chunk) {
    const size_t start = start_of(chunk);
    const std::optional<uint8_t> next =
        common_value(content.subspan(start, start_of(chunk + 1) - start), common, least_share);
    if (next != common && chunk != 0) {
      if (!add_run(content.subspan(run_start, start - run_start), common, level, parts, depth)) {
        return false;
      }
      run_start = start;
    }
    common = next;
  }
  return add_run(content.subspan(run_start), common, level, parts, depth);
}

bool ListEncoder::add_mask(const uint8_t* mask, size_t size, size_t count, int level,
                           BodyWriter& body, size_t depth) {
  const Bytes bytes(mask, simd::mask_size(size));
  return body.add_size_field(count) && body.add_list(bytes.size(), false, [&](PartWriter& parts) {
    return encode(bytes, level, parts, depth);
  });
}

bool ListEncoder::add_run(Bytes run, std::optional<uint8_t> common, int level, PartWriter& parts,
                          size_t depth) {
  if (!common) return bytes_.encode(run, level, parts);
  const size_t size = run.size();
  uint8_t* const mask = rooms_[depth].take(simd::mask_room(size) + size).data();
  const uint8_t* const plane = run.data();
  const simd::MaskCounts counts = simd::mark_others({&plane, 1}, size, *common, mask);
  if (counts.others == 0) return parts.add(PartKind::kConstant, size, run.first(1));

  const auto write_body = [&](MutableBytes room) -> std::optional<size_t> {
    const MutableBytes others(mask + simd::mask_room(size), counts.others);
    simd::gather_others(run, mask, others.data());
    BodyWriter body(room);
    const bool fits =
        body.add({&*common, 1}) && add_mask(mask, size, others.size(), level, body, depth + 1) &&
        body.add_list(others.size(), true,
                      [&](PartWriter& list) { return encode(others, level, list, depth + 1); });
    return fits ? std::optional(body.size()) : std::nullopt;
  };
  return (sparse_pays(size, counts, level) &&
          add_coded_part(parts, PartKind::kSparse, size, write_body)) ||
         bytes_.encode(run, level, parts);
}

}  // namespace hufflane::engine
