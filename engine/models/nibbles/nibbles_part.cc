#include "engine/models/nibbles/nibbles_part.h"

#include "engine/base/sampling.h"
#include "engine/models/lists/part_decoder.h"
#include "engine/parts/sized_lists.h"
#include "simd/histogram/histogram.h"
#include "simd/nibbles/nibbles.h"
#include "simd/ops/assert.h"

namespace hufflane::engine {

// Pearson's chi-squared against equal counts within each high nibble. Less its mean, that is about
// 2 ln 2 times the bits that a code would save.
size_t stored_nibbles_loss(Bytes patch) {
  HFL_ASSERT(patch.size() >= kLeastNibblesSize);
  constexpr size_t kPieces = 64;
  constexpr size_t kPiece = 16;
  std::array<uint8_t, kPieces * kPiece> sample;
  const size_t spacing = patch.size() / kPieces;
  for (size_t i = 0; i < kPieces; ++i) {
    std::memcpy(&sample[i * kPiece], &patch[i * spacing + golden_step(i, spacing - kPiece)],
                kPiece);
  }
  Histogram counts;
  simd::count_bytes(sample, counts);
  size_t chi_squared = 0;
  size_t mean = 0;
  for (size_t row = 0; row < counts.size(); row += 16) {
    uint32_t total = 0;
    uint32_t squares = 0;
    for (const uint32_t count : std::span(counts).subspan(row, 16)) {
      total += count;
      squares += count * count;
    }
    if (total == 0) continue;
    chi_squared += 16 * squares / total - total;
    mean += 15;
  }
  return (chi_squared - std::min(chi_squared, mean)) * 1024 * 13 / 18 / sample.size();
}

std::optional<size_t> encode_nibbles(Bytes content, int level, BytesEncoder& bytes, Buffer& room,
                                     MutableBytes body) {
  const MutableBytes highs = room.take(content.size() / 2);
  BodyWriter writer(body);
  uint8_t* const lows = writer.reserve(highs.size());
  if (lows == nullptr || !writer.add(content.subspan(2 * highs.size()))) return std::nullopt;
  simd::split_nibbles(content.first(2 * highs.size()), highs.data(), lows);
  const auto write = [&](PartWriter& parts) { return bytes.encode(highs, level, parts); };
  return writer.add_list(highs.size(), true, write) ? std::optional(writer.size()) : std::nullopt;
}

bool decode_nibbles(Bytes body, PartContext context, PartDecoder& lists, MutableBytes content) {
  const size_t pairs = content.size() / 2;
  const std::optional<Bytes> stored = take_bytes(body, content.size() - pairs);
  const MutableBytes highs = content.subspan(pairs, pairs);
  if (pairs == 0 || !stored || !lists.decode(body, highs, context.inside(kInPlain))) return false;
  simd::join_nibbles(highs.data(), stored->data(), content.first(2 * pairs));
  copy_bytes(stored->subspan(pairs), content.data() + 2 * pairs);
  return true;
}

}  // namespace hufflane::engine
