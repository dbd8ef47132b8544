// What the lane kernels need from AVX2, 128-bit x86 and NEON. x86 has no variable 16-bit shift, so
// it multiplies by powers of two. None has compress or expand, so tables of shuffles move the words
// of 8 lanes at a time.
//
// A "count" is a number from 0 to 15 in both bytes of a lane. A "counter" is a count whose low byte
// is offset by kCounterBias, modulo 16, so that one byte shuffle gives its power of two.
#if defined(HUFFLANE_SIMD_NARROW_OPS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_NARROW_OPS_INL_H_
#undef HUFFLANE_SIMD_NARROW_OPS_INL_H_
#else
#define HUFFLANE_SIMD_NARROW_OPS_INL_H_
#endif

#include <hwy/highway.h>

#include "simd/word_shuffles.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_NARROW

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<uint8_t> kNarrow8;
inline constexpr hn::ScalableTag<uint16_t> kNarrow16;
inline constexpr hn::ScalableTag<int8_t> kNarrowSigned8;
inline constexpr hn::ScalableTag<int16_t> kNarrowSigned16;
using Narrow8 = hn::Vec<hn::ScalableTag<uint8_t>>;
using Narrow16 = hn::Vec<hn::ScalableTag<uint16_t>>;
using NarrowMask = hn::Mask<hn::ScalableTag<uint16_t>>;

inline constexpr size_t kNarrowBytes = hn::MaxLanes(kNarrow8);
inline constexpr size_t kNarrowLanes = kNarrowBytes / 2;

HWY_INLINE Narrow8 as_bytes(Narrow16 words) { return hn::BitCast(kNarrow8, words); }
HWY_INLINE Narrow16 as_words(Narrow8 bytes) { return hn::BitCast(kNarrow16, bytes); }

HWY_INLINE NarrowMask signed_less(Narrow16 a, Narrow16 b) {
  return hn::RebindMask(kNarrow16,
                        hn::BitCast(kNarrowSigned16, a) < hn::BitCast(kNarrowSigned16, b));
}

// Every block of 16 bytes holds these, little-endian.
HWY_INLINE Narrow8 repeated(uint64_t low, uint64_t high) {
  alignas(16) const std::array<uint64_t, 2> block = {low, high};
  return hn::BitCast(kNarrow8, hn::LoadDup128(hn::ScalableTag<uint64_t>(), block.data()));
}

struct ShiftedValue {
  Narrow16 low;
  Narrow16 high;
};

#if HWY_TARGET == HWY_NEON

inline constexpr uint16_t kCounterBias = 0;

// By the signed low byte of each lane: left if positive, right if negative.
HWY_INLINE Narrow16 shift(Narrow16 words, Narrow16 amount) {
  return Narrow16(vshlq_u16(words.raw, vreinterpretq_s16_u16(amount.raw)));
}

HWY_INLINE ShiftedValue shift_up(Narrow16 value, Narrow16 counter) {
  return {shift(value, counter), shift(value, counter - hn::Set(kNarrow16, 16))};
}

HWY_INLINE Narrow16 window_of(Narrow16 head, Narrow16 first, Narrow16 counter) {
  return shift(head, hn::Set(kNarrow16, 16) - counter) |
         shift(first, hn::Zero(kNarrow16) - counter);
}

HWY_INLINE Narrow16 top_bits(Narrow16 window, Narrow16 count) {
  return shift(window, count - hn::Set(kNarrow16, 16));
}

HWY_INLINE Narrow8 pack_words(Narrow16 a, Narrow16 b) {
  return hn::ConcatEven(kNarrow8, as_bytes(b), as_bytes(a));
}

HWY_INLINE Narrow8 buckets_of(Narrow16 a, Narrow16 b) {
  return hn::ShiftRight<2>(hn::ConcatOdd(kNarrow8, as_bytes(b), as_bytes(a)));
}

// One byte for each 8 lanes of the two masks; see mask_byte.
HWY_INLINE uint32_t mask_bits(NarrowMask a, NarrowMask b) {
  const Narrow16 weights = as_words(repeated(0x0008000400020001, 0x0080004000200010));
  const uint16x8_t bits =
      vsliq_n_u16(vandq_u16(a.raw, weights.raw), vandq_u16(b.raw, weights.raw), 8);
  return vaddvq_u16(bits);
}

#else

inline constexpr uint16_t kCounterBias = 8;

HWY_INLINE Narrow16 power_of_two(Narrow16 counter) {
  return hn::TableLookupBytes(repeated(0, 0x8040201008040201), counter);
}

// value << counter, 32 bits wide.
HWY_INLINE ShiftedValue shift_up(Narrow16 value, Narrow16 counter) {
  const Narrow16 factor = power_of_two(counter);
  return {value * factor, hn::MulHigh(value, factor)};
}

// The low word of (head:first) >> counter. Its last bit, which no code reaches, may be lost.
HWY_INLINE Narrow16 window_of(Narrow16 head, Narrow16 first, Narrow16 counter) {
  const Narrow16 factor = hn::TableLookupBytes(repeated(0x0102040810204080, 0), counter);
  const Narrow16 half = (head * factor) | hn::MulHigh(first, factor);
  return half + half;
}

HWY_INLINE Narrow16 top_bits(Narrow16 window, Narrow16 count) {
  return hn::MulHigh(window, power_of_two(count ^ hn::Set(kNarrow16, kCounterBias)));
}

// Words below 256 to bytes: each block of 16 gets 8 from `a`, then 8 from `b`.
HWY_INLINE Narrow8 pack_words(Narrow16 a, Narrow16 b) {
#if HWY_TARGET == HWY_AVX2
  return Narrow8{_mm256_packus_epi16(a.raw, b.raw)};
#else
  return Narrow8{_mm_packus_epi16(a.raw, b.raw)};
#endif
}

HWY_INLINE Narrow8 buckets_of(Narrow16 a, Narrow16 b) {
  return pack_words(hn::ShiftRight<10>(a), hn::ShiftRight<10>(b));
}

HWY_INLINE uint32_t mask_bits(NarrowMask a, NarrowMask b) {
#if HWY_TARGET == HWY_AVX2
  return _mm256_movemask_epi8(_mm256_packs_epi16(a.raw, b.raw));
#else
  return _mm_movemask_epi8(_mm_packs_epi16(a.raw, b.raw));
#endif
}

#endif

// The 8 lanes of a block of the first (0) or second (1) mask.
HWY_INLINE size_t mask_byte(uint32_t bits, size_t vector, size_t block) {
  return bits >> (16 * block + 8 * vector) & 0xFF;
}

HWY_INLINE size_t words_in(size_t mask) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
  return std::popcount(mask);
#else
  return kWordShuffles.count[mask];
#endif
}

HWY_INLINE Narrow8 load_blocks(const uint8_t* low, [[maybe_unused]] const uint8_t* high) {
  const hn::Full128<uint8_t> block;
#if HWY_TARGET == HWY_AVX2
  return hn::Combine(kNarrow8, hn::LoadU(block, high), hn::LoadU(block, low));
#else
  return hn::LoadU(block, low);
#endif
}

// Pushes the chosen words, in lane order. Stores 16 bytes for each block.
HWY_INLINE void push_words(Narrow16 words, uint32_t bits, size_t vector, uint8_t*& top) {
  const hn::Full128<uint8_t> block;
  const size_t low = mask_byte(bits, vector, 0);
  const size_t high = mask_byte(bits, vector, 1);
  const Narrow8 packed = hn::TableLookupBytes(
      as_bytes(words),
      load_blocks(kWordShuffles.compress[low].data(), kWordShuffles.compress[high].data()));
#if HWY_TARGET == HWY_AVX2
  hn::StoreU(hn::LowerHalf(block, packed), block, top);
  top += 2 * words_in(low);
  hn::StoreU(hn::UpperHalf(block, packed), block, top);
  top += 2 * words_in(high);
#else
  hn::StoreU(packed, block, top);
  top += 2 * words_in(low);
#endif
}

// Pops a word for each chosen lane and gives the others 0. Loads 16 bytes for each block.
HWY_INLINE Narrow16 pop_words(uint32_t bits, size_t vector, const uint8_t* bottom,
                              ptrdiff_t& words_left) {
  const size_t low = mask_byte(bits, vector, 0);
  const size_t high = mask_byte(bits, vector, 1);
  if (kNarrowBytes > 16) words_left -= static_cast<ptrdiff_t>(words_in(high));
  const uint8_t* const high_words = bottom + 2 * words_left;
  words_left -= static_cast<ptrdiff_t>(words_in(low));
  return as_words(hn::TableLookupBytesOr0(
      load_blocks(bottom + 2 * words_left, high_words),
      load_blocks(kWordShuffles.expand[low].data(), kWordShuffles.expand[high].data())));
}

// Undoes the order that pack_words gives the lanes of two vectors.
HWY_INLINE Narrow8 to_lane_order(Narrow8 packed) {
#if HWY_TARGET == HWY_AVX2
  return Narrow8{_mm256_permute4x64_epi64(packed.raw, 0xD8)};
#else
  return packed;
#endif
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
