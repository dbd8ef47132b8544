#include "simd/repeats/match_lists.h"

#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/varint.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/repeats/match_lists.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/repeats/wide_copy-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

HWY_INLINE uint8_t length_byte(size_t length, uint8_t*& long_lengths) {
  if (HWY_LIKELY(length < kLongLength)) return static_cast<uint8_t>(length);
  long_lengths = write_varint(long_lengths, length - kLongLength);
  return kLongLength;
}

HWY_INLINE void deal_lengths(Bytes block, const MatchBatch& batch, GrowingLists& lists) {
  constexpr size_t kWide = GrowingLists::kLiteralSlack;
  uint8_t* const literal_lengths = lists.literal_lengths + lists.matches;
  uint8_t* const match_lengths = lists.match_lengths + lists.matches;
  uint8_t* literals = lists.literals_end;
  uint8_t* long_lengths = lists.long_lengths_end;
  size_t covered = lists.covered;
  for (size_t i = 0, count = batch.count; i < count; ++i) {
    const size_t literal_length = batch.starts[i] - covered;
    const size_t length = batch.lengths[i];
    if (HWY_LIKELY(literal_length <= kWide && covered + kWide <= block.size())) {
      move_bytes<kWide>(&block[covered], literals);
      literal_lengths[i] = static_cast<uint8_t>(literal_length);
    } else {
      std::memcpy(literals, &block[covered], literal_length);
      literal_lengths[i] = length_byte(literal_length, long_lengths);
    }
    match_lengths[i] = length_byte(length - kMinMatch, long_lengths);
    literals += literal_length;
    covered += literal_length + length;
  }
  lists.literals_end = literals;
  lists.long_lengths_end = long_lengths;
  lists.covered = covered;
}

// The searches need not know the classes: each offset is compared with those before it here, in a
// loop that the compiler turns into vector code.
HWY_INLINE void deal_offsets(const uint32_t* HWY_RESTRICT offsets, size_t count,
                             uint8_t* HWY_RESTRICT classes, uint8_t* HWY_RESTRICT lows,
                             uint8_t* HWY_RESTRICT middles) {
  for (size_t i = 0; i < count; ++i) {
    const uint32_t offset = offsets[kRecentClasses + i];
    uint32_t kind = class_of_new_offset(offset);
    HWY_UNROLL(16)
    for (uint32_t k = 0; k < kRecentClasses; ++k) {
      kind = offsets[i + k] == offset ? uint32_t{kRecentClasses} - 1 - k : kind;
    }
    classes[i] = static_cast<uint8_t>(kind);
    lows[i] = static_cast<uint8_t>(offset - 1);
    middles[i] = static_cast<uint8_t>((offset - 1) >> 8);
  }
}

}  // namespace

void deal_matches_kernel(Bytes block, MatchBatch& batch, GrowingLists& lists) {
  deal_lengths(block, batch, lists);
  deal_offsets(batch.offsets.data(), batch.count, lists.classes + lists.matches,
               lists.lows + lists.matches, lists.middles + lists.matches);
  std::memmove(batch.offsets.data(), &batch.offsets[batch.count],
               kRecentClasses * sizeof(uint32_t));
  lists.matches += batch.count;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(deal_matches_kernel);

void deal_matches(Bytes block, MatchBatch& batch, GrowingLists& lists) {
  HFL_DISPATCH(deal_matches_kernel)(block, batch, lists);
}

size_t mark_classes(Bytes classes, uint8_t least, uint8_t* mask) {
  std::array<uint8_t, 32 * kMaskWordBits> raised;
  const uint8_t* const plane = raised.data();
  const auto unmarked = static_cast<uint8_t>(least - 1);
  size_t marked = 0;
  for (size_t at = 0; at < classes.size(); at += raised.size()) {
    const size_t count = std::min(raised.size(), classes.size() - at);
    for (size_t i = 0; i < count; ++i) raised[i] = std::max(classes[at + i], unmarked);
    marked += mark_others({&plane, 1}, count, unmarked, mask + mask_size(at)).others;
  }
  return marked;
}

}  // namespace hufflane::simd
#endif
