// What the lane kernels need from AVX2, 128-bit x86 and NEON. x86 has no variable 16-bit shift, so
// it multiplies by powers of two. None has compress or expand, so tables of shuffles move the words
// of 8 lanes at a time.
//
// Two vectors of lanes share one vector of bytes, in the order of pack_words. The encoder's
// "counter" is a number from 0 to 15 in both bytes of a lane; the low one is offset by
// kCounterBias, modulo 16, so that one byte shuffle gives its power of two.
#if defined(HUFFLANE_SIMD_OPS_AVX2_NEON_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_OPS_AVX2_NEON_INL_H_
#undef HUFFLANE_SIMD_OPS_AVX2_NEON_INL_H_
#else
#define HUFFLANE_SIMD_OPS_AVX2_NEON_INL_H_
#endif

#include <hwy/highway.h>

#include "simd/lanes/lanes.h"
#include "simd/ops/word_shuffles.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<uint8_t> kTag8;
inline constexpr hn::ScalableTag<uint16_t> kTag16;
inline constexpr hn::ScalableTag<int8_t> kTagSigned8;
inline constexpr hn::ScalableTag<int16_t> kTagSigned16;
using Vec8 = hn::Vec<hn::ScalableTag<uint8_t>>;
using Vec16 = hn::Vec<hn::ScalableTag<uint16_t>>;
using Mask16 = hn::Mask<hn::ScalableTag<uint16_t>>;

inline constexpr size_t kVectorBytes = hn::MaxLanes(kTag8);
inline constexpr size_t kVectorLanes = kVectorBytes / 2;

HWY_INLINE Vec8 as_bytes(Vec16 words) { return hn::BitCast(kTag8, words); }
HWY_INLINE Vec16 as_words(Vec8 bytes) { return hn::BitCast(kTag16, bytes); }

// Keeps the compiler from loading a value again for each use: loads are the scarcer resource.
template <class Vector>
HWY_INLINE Vector in_register(Vector vector) {
#if HWY_ARCH_X86
  asm("" : "+x"(vector.raw));
#endif
  return vector;
}

// Gives a table a base register of its own on ARM, where an address cannot also hold an offset.
template <class Entry>
HWY_INLINE const Entry* own_base(const std::array<Entry, 256>& table) {
  const Entry* base = table.data();
#if HWY_ARCH_ARM
  asm("" : "+r"(base));
#endif
  return base;
}

HWY_INLINE Mask16 signed_less(Vec16 a, Vec16 b) {
  return hn::RebindMask(kTag16, hn::BitCast(kTagSigned16, a) < hn::BitCast(kTagSigned16, b));
}

// Every block of 16 bytes holds these, little-endian.
HWY_INLINE Vec8 repeated(uint64_t low, uint64_t high) {
  alignas(16) const std::array<uint64_t, 2> block = {low, high};
  return hn::BitCast(kTag8, hn::LoadDup128(hn::ScalableTag<uint64_t>(), block.data()));
}

// Registers hold either the byte tables or the constants of the lane steps, not both. So the two
// run in turns over this many bytes, which stay in L1.
inline constexpr size_t kTileSize = 4096;

struct WordPair {
  Vec16 low;
  Vec16 high;
};

#if HFL_TARGET_IS_NEON

inline constexpr uint16_t kCounterBias = 0;

// By the signed low byte of each lane: left if positive, right if negative.
HWY_INLINE Vec16 shift(Vec16 words, Vec16 amount) {
  return Vec16(vshlq_u16(words.raw, vreinterpretq_s16_u16(amount.raw)));
}

HWY_INLINE WordPair shift_up(Vec16 value, Vec16 counter) {
  return {shift(value, counter), shift(value, counter - hn::Set(kTag16, 16))};
}

// Only the low byte of each word has meaning.
HWY_INLINE WordPair spread(Vec8 bytes) {
  return {as_words(hn::InterleaveLower(kTag8, bytes, bytes)),
          as_words(hn::InterleaveUpper(kTag8, bytes, bytes))};
}

HWY_INLINE WordPair windows_of(WordPair heads, WordPair firsts, Vec8 head_bits) {
  const WordPair up = spread(hn::Set(kTag8, 16) - head_bits);
  const WordPair down = spread(hn::Zero(kTag8) - head_bits);
  return {shift(heads.low, up.low) | shift(firsts.low, down.low),
          shift(heads.high, up.high) | shift(firsts.high, down.high)};
}

HWY_INLINE WordPair top_bits(WordPair windows, Vec8 counts) {
  const WordPair down = spread(counts - hn::Set(kTag8, 16));
  return {shift(windows.low, down.low), shift(windows.high, down.high)};
}

HWY_INLINE Vec16 where_negative(Vec8 bytes, Vec16 yes, Vec16 no) {
  const int8x16_t signs = vreinterpretq_s8_u8(bytes.raw);
  return Vec16(vbslq_u16(vreinterpretq_u16_u8(vcltzq_s8(signs)), yes.raw, no.raw));
}

HWY_INLINE uint32_t sign_bits(Vec8 bytes) {
  const uint8x16_t bits = vandq_u8(vcltzq_s8(vreinterpretq_s8_u8(bytes.raw)),
                                   repeated(0x8040201008040201, 0x8040201008040201).raw);
  const uint8x16_t pairs = vpaddq_u8(bits, bits);
  const uint8x16_t fours = vpaddq_u8(pairs, pairs);
  return vgetq_lane_u16(vreinterpretq_u16_u8(vpaddq_u8(fours, fours)), 0);
}

HWY_INLINE Vec8 pack_words(Vec16 a, Vec16 b) {
  return hn::ConcatEven(kTag8, as_bytes(b), as_bytes(a));
}

HWY_INLINE Vec8 buckets_of(Vec16 a, Vec16 b) {
  return hn::ShiftRight<2>(hn::ConcatOdd(kTag8, as_bytes(b), as_bytes(a)));
}

// One byte for each 8 lanes of the two masks; see mask_byte.
HWY_INLINE uint32_t mask_bits(Mask16 a, Mask16 b) {
  const Vec16 weights = as_words(repeated(0x0008000400020001, 0x0080004000200010));
  const uint16x8_t bits =
      vsliq_n_u16(vandq_u16(a.raw, weights.raw), vandq_u16(b.raw, weights.raw), 8);
  return vaddvq_u16(bits);
}

#else

inline constexpr uint16_t kCounterBias = 8;

HWY_INLINE Vec16 power_of_two(Vec16 counter) {
  return hn::TableLookupBytes(repeated(0, 0x8040201008040201), counter);
}

// value << counter, 32 bits wide.
HWY_INLINE WordPair shift_up(Vec16 value, Vec16 counter) {
  const Vec16 factor = power_of_two(counter);
  return {value * factor, hn::MulHigh(value, factor)};
}

// For each byte i, a word whose bytes are low_table[i] and high_table[i].
HWY_INLINE WordPair look_up_words(Vec8 low_table, Vec8 high_table, Vec8 bytes) {
  const Vec8 lows = hn::TableLookupBytes(low_table, bytes);
  const Vec8 highs = hn::TableLookupBytes(high_table, bytes);
  return {as_words(hn::InterleaveLower(kTag8, lows, highs)),
          as_words(hn::InterleaveUpper(kTag8, lows, highs))};
}

// The low word of each (head:first) >> head_bits. Its last bit, which no code reaches, may be lost.
HWY_INLINE WordPair windows_of(WordPair heads, WordPair firsts, Vec8 head_bits) {
  constexpr uint64_t kFalling = 0x0102040810204080;
  const WordPair factors = look_up_words(repeated(0, kFalling), repeated(kFalling, 0), head_bits);
  const Vec16 low = (heads.low * factors.low) | hn::MulHigh(firsts.low, factors.low);
  const Vec16 high = (heads.high * factors.high) | hn::MulHigh(firsts.high, factors.high);
  return {low + low, high + high};
}

HWY_INLINE WordPair top_bits(WordPair windows, Vec8 counts) {
  constexpr uint64_t kRising = 0x8040201008040201;
  const WordPair factors = look_up_words(repeated(kRising, 0), repeated(0, kRising), counts);
  return {hn::MulHigh(windows.low, factors.low), hn::MulHigh(windows.high, factors.high)};
}

// Byte by byte.
HWY_INLINE Vec16 where_negative(Vec8 bytes, Vec16 yes, Vec16 no) {
#if HWY_TARGET == HWY_AVX2
  // GCC 12 puts a needless comparison in front of the intrinsic.
  Vec16 chosen;
  asm("vpblendvb %3, %2, %1, %0" : "=x"(chosen.raw) : "x"(no.raw), "xm"(yes.raw), "x"(bytes.raw));
  return chosen;
#elif HWY_TARGET == HWY_SSE4
  return Vec16{_mm_blendv_epi8(no.raw, yes.raw, bytes.raw)};
#else
  return IfThenElse(Mask16{_mm_cmplt_epi8(bytes.raw, _mm_setzero_si128())}, yes, no);
#endif
}

HWY_INLINE uint32_t sign_bits(Vec8 bytes) {
#if HWY_TARGET == HWY_AVX2
  return _mm256_movemask_epi8(bytes.raw);
#else
  return _mm_movemask_epi8(bytes.raw);
#endif
}

// Words below 256 to bytes: each block of 16 gets 8 from `a`, then 8 from `b`.
HWY_INLINE Vec8 pack_words(Vec16 a, Vec16 b) {
#if HWY_TARGET == HWY_AVX2
  return Vec8{_mm256_packus_epi16(a.raw, b.raw)};
#else
  return Vec8{_mm_packus_epi16(a.raw, b.raw)};
#endif
}

HWY_INLINE Vec8 buckets_of(Vec16 a, Vec16 b) {
  return pack_words(hn::ShiftRight<10>(a), hn::ShiftRight<10>(b));
}

HWY_INLINE uint32_t mask_bits(Mask16 a, Mask16 b) {
#if HWY_TARGET == HWY_AVX2
  return _mm256_movemask_epi8(_mm256_packs_epi16(a.raw, b.raw));
#else
  return _mm_movemask_epi8(_mm_packs_epi16(a.raw, b.raw));
#endif
}

#endif

HWY_INLINE Vec16 where_set(Mask16 mask, Vec16 yes, Vec16 no) {
#if HWY_TARGET == HWY_AVX2
  return where_negative(as_bytes(VecFromMask(kTag16, mask)), yes, no);
#else
  return IfThenElse(mask, yes, no);
#endif
}

// The 8 lanes of a block of the first (0) or second (1) mask.
HWY_INLINE size_t mask_byte(uint32_t bits, size_t vector, size_t block) {
  return bits >> (16 * block + 8 * vector) & 0xFF;
}

HWY_INLINE size_t words_in(size_t mask) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
  return std::popcount(mask);
#else
  return own_base(kWordShuffles.count)[mask];
#endif
}

HWY_INLINE Vec8 load_blocks(const uint8_t* low, [[maybe_unused]] const uint8_t* high) {
  const hn::Full128<uint8_t> block;
#if HWY_TARGET == HWY_AVX2
  return hn::Combine(kTag8, hn::LoadU(block, high), hn::LoadU(block, low));
#else
  return hn::LoadU(block, low);
#endif
}

// Pushes the chosen words, in lane order. Stores 16 bytes for each block.
HWY_INLINE void push_words(Vec16 words, uint32_t bits, size_t vector, uint8_t*& top) {
  const hn::Full128<uint8_t> block;
  const size_t low = mask_byte(bits, vector, 0);
  const size_t high = mask_byte(bits, vector, 1);
  const Vec8 packed = hn::TableLookupBytes(
      as_bytes(words), load_blocks(own_base(kWordShuffles.compress)[low].data(),
                                   own_base(kWordShuffles.compress)[high].data()));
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

// The shuffle that hands out words to the lanes of these masks. It is negative for the others.
HWY_INLINE Vec8 expanding_shuffle(size_t low_mask, size_t high_mask) {
  return load_blocks(own_base(kWordShuffles.expand)[low_mask].data(),
                     own_base(kWordShuffles.expand)[high_mask].data());
}

// `kept` with the lanes of an expanding shuffle replaced by its words.
HWY_INLINE Vec16 expand_into(Vec16 kept, Vec8 words, Vec8 shuffle) {
#if HFL_TARGET_IS_NEON
  return as_words(Vec8(vqtbx1q_u8(as_bytes(kept).raw, words.raw, shuffle.raw)));
#else
  return where_negative(shuffle, kept, as_words(hn::TableLookupBytesOr0(words, shuffle)));
#endif
}

// Pops the words for these masks, ready for expanding_shuffle. Loads 16 bytes for each block.
HWY_INLINE Vec8 pop_words(size_t low_mask, size_t high_mask, const uint8_t* bottom,
                          ptrdiff_t& words_left) {
  if (kVectorBytes > 16) words_left -= static_cast<ptrdiff_t>(words_in(high_mask));
  const uint8_t* const high_words = bottom + 2 * words_left;
  words_left -= static_cast<ptrdiff_t>(words_in(low_mask));
  return load_blocks(bottom + 2 * words_left, high_words);
}

HWY_INLINE WordPair unpack_words(Vec8 bytes) {
  return {as_words(hn::InterleaveLower(kTag8, bytes, hn::Zero(kTag8))),
          as_words(hn::InterleaveUpper(kTag8, bytes, hn::Zero(kTag8)))};
}

HWY_INLINE Vec16 load_lanes(const LaneStates::Words& words, size_t lane) {
  return hn::Load(kTag16, &words[lane]);
}

HWY_INLINE void store_lanes(Vec16 vector, LaneStates::Words& words, size_t lane) {
  hn::Store(vector, kTag16, &words[lane]);
}

// Undoes the order that pack_words gives the lanes of two vectors.
HWY_INLINE Vec8 to_lane_order(Vec8 packed) {
#if HWY_TARGET == HWY_AVX2
  return Vec8{_mm256_permute4x64_epi64(packed.raw, 0xD8)};
#else
  return packed;
#endif
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
