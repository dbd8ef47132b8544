// What the kernels need from AVX2, 128-bit x86 and NEON. x86 has no variable 16-bit shift, so
// it multiplies by powers of two. None has compress or expand, so tables of shuffles move the words
// of 8 lanes at a time.
//
// Two vectors of lanes share one vector of bytes, in the order of pack_words.
#if defined(HUFFLANE_SIMD_OPS_AVX2_NEON_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_OPS_AVX2_NEON_INL_H_
#undef HUFFLANE_SIMD_OPS_AVX2_NEON_INL_H_
#else
#define HUFFLANE_SIMD_OPS_AVX2_NEON_INL_H_
#endif

#include <hwy/highway.h>

#include "simd/lanes/lanes.h"
#include "simd/ops/byte_patterns.h"
#include "simd/ops/word_shuffles.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<uint8_t> kTag8;
inline constexpr hn::ScalableTag<uint16_t> kTag16;
inline constexpr hn::ScalableTag<int8_t> kTagSigned8;
using Vec8 = hn::Vec<hn::ScalableTag<uint8_t>>;
using Vec16 = hn::Vec<hn::ScalableTag<uint16_t>>;
using Mask16 = hn::Mask<hn::ScalableTag<uint16_t>>;

inline constexpr size_t kVectorBytes = hn::MaxLanes(kTag8);
inline constexpr size_t kVectorLanes = kVectorBytes / 2;

HWY_INLINE Vec8 as_bytes(Vec16 words) { return hn::BitCast(kTag8, words); }
HWY_INLINE Vec16 as_words(Vec8 bytes) { return hn::BitCast(kTag16, bytes); }

// Has the value in a register here. GCC may otherwise load it again for each use, or compute it
// early and spill it.
template <class Vector>
HWY_INLINE Vector in_register(Vector vector) {
#if HWY_ARCH_X86
  asm("" : "+x"(vector.raw));
#endif
  return vector;
}

// On ARM, GCC would otherwise fold the last steps of this value into each use.
template <class Scalar>
HWY_INLINE Scalar computed_once(Scalar value) {
#if HWY_ARCH_ARM
  asm("" : "+r"(value));
#endif
  return value;
}

// Gives a table a base register of its own on ARM, where an address cannot also hold an offset.
template <class Entry>
HWY_INLINE const Entry* own_base(const std::array<Entry, 256>& table) {
  return computed_once(table.data());
}

// -1 where that holds.
HWY_INLINE Vec8 signed_greater(Vec8 a, Vec8 b) {
  return hn::BitCast(
      kTag8, VecFromMask(kTagSigned8, hn::BitCast(kTagSigned8, a) > hn::BitCast(kTagSigned8, b)));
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

// Each byte in both halves of a word: the reverse of pack_words.
HWY_INLINE WordPair spread_to_words(Vec8 bytes) {
  return {as_words(hn::InterleaveLower(kTag8, bytes, bytes)),
          as_words(hn::InterleaveUpper(kTag8, bytes, bytes))};
}

#if HFL_TARGET_IS_NEON

// By the signed low byte of each lane: left if positive, right if negative.
HWY_INLINE Vec16 shift(Vec16 words, Vec16 amount) {
  return Vec16(vshlq_u16(words.raw, vreinterpretq_s16_u16(amount.raw)));
}

HWY_INLINE WordPair shifts_by(Vec8 counts) { return spread_to_words(counts); }

HWY_INLINE WordPair shift_up(Vec16 value, Vec16 count) {
  return {shift(value, count), shift(value, count - hn::Set(kTag16, 16))};
}

HWY_INLINE WordPair windows_of(WordPair heads, WordPair firsts, Vec8 head_bits) {
  const WordPair down = spread_to_words(hn::Zero(kTag8) - head_bits);
  const Vec16 word = hn::Set(kTag16, kWordBits);
  return {shift(heads.low, down.low + word) | shift(firsts.low, down.low),
          shift(heads.high, down.high + word) | shift(firsts.high, down.high)};
}

HWY_INLINE WordPair top_bits(WordPair windows, Vec8 counts) {
  const WordPair down = spread_to_words(counts - hn::Set(kTag8, 16));
  return {shift(windows.low, down.low), shift(windows.high, down.high)};
}

// where_negative and sign_bits take only the result of this.
HWY_INLINE Vec8 signs_of(Vec8 bytes) { return Vec8(vcltzq_s8(vreinterpretq_s8_u8(bytes.raw))); }

HWY_INLINE Vec16 where_negative(Vec8 signs, Vec16 yes, Vec16 no) {
  return Vec16(vbslq_u16(as_words(signs).raw, yes.raw, no.raw));
}

HWY_INLINE uint32_t sign_bits(Vec8 signs) {
  const uint8x16_t bits = vandq_u8(signs.raw, repeated(kRisingBits, kRisingBits).raw);
  const uint8x16_t pairs = vpaddq_u8(bits, bits);
  const uint8x16_t fours = vpaddq_u8(pairs, pairs);
  return vgetq_lane_u16(vreinterpretq_u16_u8(vpaddq_u8(fours, fours)), 0);
}

HWY_INLINE Vec8 pack_words(Vec16 a, Vec16 b) {
  return hn::ConcatEven(kTag8, as_bytes(b), as_bytes(a));
}

HWY_INLINE Vec8 buckets_of(Vec16 a, Vec16 b) {
  return hn::ShiftRight<8 - kBucketBits>(hn::ConcatOdd(kTag8, as_bytes(b), as_bytes(a)));
}

#else

// For each byte i, a word whose bytes are low_table[i] and high_table[i].
HWY_INLINE WordPair look_up_words(Vec8 low_table, Vec8 high_table, Vec8 bytes) {
  const Vec8 lows = hn::TableLookupBytes(low_table, bytes);
  const Vec8 highs = hn::TableLookupBytes(high_table, bytes);
  return {as_words(hn::InterleaveLower(kTag8, lows, highs)),
          as_words(hn::InterleaveUpper(kTag8, lows, highs))};
}

// What shift_up takes for each count, up to 15: here its power of two.
HWY_INLINE WordPair shifts_by(Vec8 counts) {
  return look_up_words(repeated(kRisingBits, 0), repeated(0, kRisingBits), counts);
}

// value << count, 32 bits wide.
HWY_INLINE WordPair shift_up(Vec16 value, Vec16 factor) {
  return {value * factor, hn::MulHigh(value, factor)};
}

// The low word of each (head:first) >> head_bits. The factor for that, 2^(16 - head_bits), does not
// fit a word, so this takes half of it and doubles the result. That loses the last bit, which no
// codeword reaches.
HWY_INLINE WordPair windows_of(WordPair heads, WordPair firsts, Vec8 head_bits) {
  const WordPair factors =
      look_up_words(repeated(0, kFallingBits), repeated(kFallingBits, 0), head_bits);
  const Vec16 low = (heads.low * factors.low) | hn::MulHigh(firsts.low, factors.low);
  const Vec16 high = (heads.high * factors.high) | hn::MulHigh(firsts.high, factors.high);
  return {low + low, high + high};
}

// Each window >> (16 - count), as the high word of window * 2^count.
HWY_INLINE WordPair top_bits(WordPair windows, Vec8 counts) {
  const WordPair factors = shifts_by(counts);
  return {hn::MulHigh(windows.low, factors.low), hn::MulHigh(windows.high, factors.high)};
}

// x86 looks only at the top bits.
HWY_INLINE Vec8 signs_of(Vec8 bytes) { return bytes; }

// Byte by byte.
HWY_INLINE Vec16 where_negative(Vec8 bytes, Vec16 yes, Vec16 no) {
  // In assembly, since GCC 12 puts a needless comparison in front of the intrinsics.
#if HWY_TARGET == HWY_AVX2
  Vec16 chosen;
  asm("vpblendvb %3, %2, %1, %0" : "=x"(chosen.raw) : "x"(no.raw), "xm"(yes.raw), "x"(bytes.raw));
  return chosen;
#elif HWY_TARGET == HWY_SSE4
  asm("pblendvb %2, %1, %0" : "+x"(no.raw) : "xm"(yes.raw), "Yz"(bytes.raw));
  return no;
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
  return pack_words(hn::ShiftRight<kWordBits - kBucketBits>(a),
                    hn::ShiftRight<kWordBits - kBucketBits>(b));
}

#endif

HWY_INLINE Vec16 where_set(Mask16 mask, Vec16 yes, Vec16 no) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
  return where_negative(as_bytes(VecFromMask(kTag16, mask)), yes, no);
#else
  return IfThenElse(mask, yes, no);
#endif
}

// As where_set, but in place: left to itself, GCC copies each register of a loop's state once more.
HWY_INLINE void replace_where(Mask16 mask, Vec16 yes, Vec16& words) {
#if HWY_TARGET == HWY_AVX2
  asm volatile("vpblendvb %2, %1, %0, %0" : "+x"(words.raw) : "x"(yes.raw), "x"(mask.raw));
#elif HFL_TARGET_IS_NEON
  asm("bit %0.16b, %1.16b, %2.16b" : "+w"(words.raw) : "w"(yes.raw), "w"(mask.raw));
#else
  words = where_set(mask, yes, words);
#endif
}

HWY_INLINE size_t words_in(size_t mask) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
  return std::popcount(mask);
#else
  return own_base(kWordShuffles.count)[mask];
#endif
}

// Packs those of 16 bytes that the low 16 of `bits` choose, and returns their end. Stores 8 bytes
// for each half, after loading both.
HWY_INLINE uint8_t* gather_block(const uint8_t* bytes, uint64_t bits, uint8_t* out) {
  const hn::Full128<uint8_t> block;
  const hn::Full64<uint8_t> octet;
  const auto all = hn::LoadU(block, bytes);
  for (size_t half = 0; half < 2; ++half) {
    const size_t mask = computed_once(bits >> 8 * half & 0xFF);
    // Only a whole vector can be an operand in memory.
    const auto shuffle =
        hn::LoadU(block, own_base(kWordShuffles.compress_bytes[half])[mask].data());
    hn::StoreU(hn::LowerHalf(octet, hn::TableLookupBytes(all, shuffle)), octet, out);
    out = computed_once(out + words_in(mask));
  }
  return out;
}

// The signs of 64 bytes, each 0 or -1.
HWY_INLINE uint64_t sign_bits_of_word(const Vec8 (&bytes)[64 / kVectorBytes]) {
#if HFL_TARGET_IS_NEON
  const auto weighed = [&](size_t i)
                           HWY_ATTR { return (bytes[i] & repeated(kRisingBits, kRisingBits)).raw; };
  const uint8x16_t fours =
      vpaddq_u8(vpaddq_u8(weighed(0), weighed(1)), vpaddq_u8(weighed(2), weighed(3)));
  return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0);
#else
  uint64_t bits = 0;
  for (size_t i = 0; i < std::size(bytes); ++i)
    bits |= uint64_t{sign_bits(bytes[i])} << (i * kVectorBytes);
  return bits;
#endif
}

// The mask of 8 lanes, in the form that finds its shuffle in the fewest instructions. The steps are
// bound by their number of instructions, and a fifth of those handle these masks.
class BlockMask {
 public:
  // A block of the first (0) or second (1) vector, from the result of sign_bits.
  HWY_INLINE BlockMask(uint32_t bits, int vector, int block) {
    const int first_bit = 16 * block + 8 * vector;
#if HWY_TARGET == HWY_AVX2
    // A rotation needs no copy of `bits`. Hidden from GCC, which would make it a shift.
    uint32_t rotated = std::rotr(bits, first_bit - kScaleBits);
    asm("" : "+r"(rotated));
    scaled_ = rotated & 0xFFU << kScaleBits;
#else
    scaled_ = computed_once((bits >> first_bit & 0xFF) << kScaleBits);
#endif
  }

  [[nodiscard]] HWY_INLINE const uint8_t* shuffle_in(const WordShuffles::Table& table) const {
    return reinterpret_cast<const uint8_t*>(own_base(table)) +
           scaled_ * (sizeof(WordShuffles::Shuffle) >> kScaleBits);
  }

  [[nodiscard]] HWY_INLINE ptrdiff_t count() const {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
    // In place: GCC would count into another register, and clear that first.
    auto count = static_cast<ptrdiff_t>(scaled_);
    asm("popcnt %0, %0" : "+r"(count) : : "cc");
    return count;
#else
    return static_cast<ptrdiff_t>(words_in(scaled_));
#endif
  }

 private:
  // An x86 address scales by 8 at most, and scaling the mask does not change its count of bits.
  static constexpr int kScaleBits = HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4 ? 4 : 0;

  size_t scaled_;
};

HWY_INLINE Vec8 load_blocks(const uint8_t* low, [[maybe_unused]] const uint8_t* high) {
  const hn::Full128<uint8_t> block;
#if HWY_TARGET == HWY_AVX2
  return hn::Combine(kTag8, hn::LoadU(block, high), hn::LoadU(block, low));
#else
  return hn::LoadU(block, low);
#endif
}

// Pushes the words that `bits` chooses, in lane order. Stores 16 bytes for each block.
HWY_INLINE void push_words(Vec16 words, uint32_t bits, int vector, uint8_t*& top) {
  const hn::Full128<uint8_t> block;
  const BlockMask low(bits, vector, 0);
  const BlockMask high(kVectorBytes > 16 ? bits : 0, vector, 1);
  const Vec8 shuffle = in_register(
      load_blocks(low.shuffle_in(kWordShuffles.compress), high.shuffle_in(kWordShuffles.compress)));
  const Vec8 packed = hn::TableLookupBytes(as_bytes(words), shuffle);
#if HWY_TARGET == HWY_AVX2
  hn::StoreU(hn::LowerHalf(block, packed), block, top);
  top += 2 * low.count();
  hn::StoreU(hn::UpperHalf(block, packed), block, top);
  top += 2 * high.count();
#else
  hn::StoreU(packed, block, top);
  top = computed_once(top + 2 * low.count());
#endif
}

// A byte shuffle that takes `kept` where the source is negative.
HWY_INLINE Vec8 pick_or_keep(Vec8 bytes, Vec8 sources, Vec8 kept) {
#if HFL_TARGET_IS_NEON
  return Vec8(vqtbx1q_u8(kept.raw, bytes.raw, sources.raw));
#else
  return as_bytes(
      where_negative(sources, as_words(kept), as_words(hn::TableLookupBytesOr0(bytes, sources))));
#endif
}

// `kept`, with the lanes that `bits` chooses replaced by popped words; the highest lane gets the
// top one. Loads 16 bytes for each block, from the lowest word that the block takes.
HWY_INLINE Vec16 pop_words(Vec16 kept, uint32_t bits, int vector, const uint8_t* bottom,
                           ptrdiff_t& words_left) {
  const BlockMask low(bits, vector, 0);
  const BlockMask high(kVectorBytes > 16 ? bits : 0, vector, 1);
  // Negative for the other lanes.
  const Vec8 shuffle = in_register(
      load_blocks(low.shuffle_in(kWordShuffles.expand), high.shuffle_in(kWordShuffles.expand)));
#if HWY_TARGET == HWY_AVX2
  // In the order of the pops, so that one register holds both places in turn.
  words_left -= high.count();
  Vec8 words = in_register(hn::LoadDup128(kTag8, bottom + 2 * words_left));
  words_left -= low.count();
  asm("vinserti128 $0, %1, %0, %0"
      : "+x"(words.raw)
      : "m"(*reinterpret_cast<const __m128i_u*>(bottom + 2 * words_left)));
#else
  words_left -= low.count();
  const Vec8 words = hn::LoadU(kTag8, bottom + 2 * words_left);
#endif
  return as_words(pick_or_keep(words, shuffle, as_bytes(kept)));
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

// Two vectors of lanes whose words are below 256, in the order of pack_words.
HWY_INLINE Vec8 load_as_bytes(const LaneStates::Words& words, size_t lane) {
  return pack_words(load_lanes(words, lane), load_lanes(words, lane + kVectorLanes));
}

HWY_INLINE void store_as_words(Vec8 bytes, LaneStates::Words& words, size_t lane) {
  const WordPair pair = unpack_words(bytes);
  store_lanes(pair.low, words, lane);
  store_lanes(pair.high, words, lane + kVectorLanes);
}

struct BytePair {
  Vec8 first;
  Vec8 second;
};

// The even and the odd bytes of two vectors, each in the order of pack_words.
HWY_INLINE BytePair unzip(Vec8 front, Vec8 back) {
#if HFL_TARGET_IS_NEON
  return {hn::ConcatEven(kTag8, back, front), hn::ConcatOdd(kTag8, back, front)};
#else
  const hn::ScalableTag<uint64_t> octets;
  const Vec8 evens_first = repeated(0x0E0C0A0806040200, 0x0F0D0B0907050301);
  const auto a = hn::BitCast(octets, hn::TableLookupBytes(front, evens_first));
  const auto b = hn::BitCast(octets, hn::TableLookupBytes(back, evens_first));
  return {hn::BitCast(kTag8, hn::InterleaveLower(octets, a, b)),
          hn::BitCast(kTag8, hn::InterleaveUpper(octets, a, b))};
#endif
}

// Turns the order that pack_words gives the lanes of two vectors into their own, and back.
HWY_INLINE Vec8 swap_lane_order(Vec8 packed) {
#if HWY_TARGET == HWY_AVX2
  return Vec8{_mm256_permute4x64_epi64(packed.raw, _MM_SHUFFLE(3, 1, 2, 0))};
#else
  return packed;
#endif
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
