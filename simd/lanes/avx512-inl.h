// The lane kernels for AVX-512. Tables and lane states stay in registers. 64 bytes of a row are a
// group: two vectors of 16-bit lanes, for its even and odd bytes, that share every byte operation.
// docs/kernels.md works through a row.
#if defined(HUFFLANE_SIMD_LANES_AVX512_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_AVX512_INL_H_
#undef HUFFLANE_SIMD_LANES_AVX512_INL_H_
#else
#define HUFFLANE_SIMD_LANES_AVX512_INL_H_
#endif

#include "simd/lanes/lanes.h"
#include "simd/ops/avx512-inl.h"
#include "simd/ops/prefetch.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX512

// Most rows take one of the first two, which have no closing rows and no unaligned codes.
enum class KernelVariant { kTable128, kTable256, kGeneral };

template <KernelVariant kVariant>
using VariantTable = PermuteTable<kVariant == KernelVariant::kTable128 ? 128 : 256>;

struct HalfGroup {
  // Encoder: the last 16 bits put in front, the head on top. Decoder: the next 16 bits to read.
  Vec16 front;
  Vec16 first;
  Vec16 second;
};

struct LaneGroup {
  HalfGroup even;
  HalfGroup odd;
  Vec8 head_bits;
};

HWY_INLINE Vec16 odd_bytes(Vec8 bytes) { return hn::ShiftRight<8>(as_words(bytes)); }

// The lanes whose count of head bits left the range 0 to 15. A codeword moves it by 15 at most, so
// bit 4 tells, both from 16 to 30 and from -15 to -1.
template <bool kOdd>
HWY_INLINE hn::Mask512<uint16_t> wrapped(Vec8 head_bits) {
  return hn::TestBit(as_words(head_bits), hn::Set(kTag16, kWordBits << (kOdd ? 8 : 0)));
}

template <bool kDecoding>
HWY_INLINE HalfGroup load_half(const LaneStates& states, size_t lane) {
  const Vec16 first = hn::Load(kTag16, &states.first[lane]);
  return {funnel_right(hn::Load(kTag16, &states.head[lane]), kDecoding ? first : hn::Zero(kTag16),
                       hn::Load(kTag16, &states.head_bits[lane])),
          first, hn::Load(kTag16, &states.second[lane])};
}

// Lanes that do not exist repeat lane 0, and are never used.
template <size_t kLanes, bool kDecoding>
HWY_INLINE LaneGroup load_group(const LaneStates& states, size_t lane) {
  const size_t even = lane % kLanes;
  const size_t odd = (lane + 32) % kLanes;
  return {load_half<kDecoding>(states, even), load_half<kDecoding>(states, odd),
          interleave_low_bytes(hn::Load(kTag16, &states.head_bits[even]),
                               hn::Load(kTag16, &states.head_bits[odd]))};
}

HWY_INLINE void store_half(const HalfGroup& half, Vec16 head_bits, LaneStates& states,
                           size_t lane) {
  hn::Store(funnel_left(hn::Zero(kTag16), half.front, head_bits), kTag16, &states.head[lane]);
  hn::Store(head_bits, kTag16, &states.head_bits[lane]);
  hn::Store(half.first, kTag16, &states.first[lane]);
  hn::Store(half.second, kTag16, &states.second[lane]);
}

template <size_t kLanes>
HWY_INLINE void store_group(const LaneGroup& group, LaneStates& states, size_t lane) {
  const Vec16 even_bits = as_words(group.head_bits) & hn::Set(kTag16, kMaxHeadBits);
  if (lane < kLanes) store_half(group.even, even_bits, states, lane);
  if (lane + 32 < kLanes) store_half(group.odd, odd_bytes(group.head_bits), states, lane + 32);
}

template <size_t kLanes, KernelVariant kVariant>
struct Avx512Encoder {
  VariantTable<kVariant> value_of;
  VariantTable<kVariant> length_of;
  LaneStates& states;
  uint8_t* top;
  uint16_t rows_left;

  HWY_INLINE void push(HalfGroup& half, size_t lane, Vec16 value, Vec16 length, Vec16 head_bits,
                       hn::Mask512<uint16_t> full) {
    hn::Mask512<uint16_t> pushing = full;
    if constexpr (kVariant == KernelVariant::kGeneral) {
      const Vec16 dropped = hn::Load(kTag16, &states.dropped[lane]);
      const auto dropping = And(full, dropped < hn::Set(kTag16, kWordsAhead));
      pushing = Xor(full, dropping);
      hn::Store(IfThenElse(dropping, dropped + hn::Set(kTag16, 1), dropped), kTag16,
                &states.dropped[lane]);
      uint16_t* const zero_rows = &states.zero_rows[lane];
      hn::Store(IfThenElse(dropping, hn::Set(kTag16, rows_left), hn::Load(kTag16, zero_rows)),
                kTag16, zero_rows);
    }
    // The funnel shifts take their counts modulo 16, so the other byte of a word does no harm.
    const Vec16 word = pinned(funnel_left(value, half.front, head_bits));
    half.front = pinned(funnel_right(value, half.front, length));
    hn::StoreU(as_bytes(pinned(compress(value, pushing, half.second))), kTag8, top);
    top += 2 * count_set(pushing);
    half.second = pinned(IfThenElse(full, half.first, half.second));
    half.first = pinned(IfThenElse(full, word, half.first));
  }

  HWY_INLINE void encode(LaneGroup& group, const uint8_t* row, size_t lane) {
    if (lane >= kLanes) return;
    // The rows are read backwards, which processors foresee less well. This is 8 of the widest.
    constexpr ptrdiff_t kPrefetchDistance = 2048;
    prefetch_to_l1(row + lane, -kPrefetchDistance);
    const Vec8 symbols =
        kLanes == kMinLanes
            ? as_bytes(hn::PromoteTo(kTag16, hn::LoadU(hn::Full256<uint8_t>(), row)))
            : hn::LoadU(kTag8, row + lane);
    const Vec8 values = pinned(value_of[symbols]);
    const Vec8 lengths = pinned(length_of[symbols]);
    const Vec8 sum = pinned(group.head_bits + lengths);
    push(group.even, lane, as_words(values) & hn::Set(kTag16, 0xFF), as_words(lengths),
         as_words(group.head_bits), wrapped<false>(sum));
    if constexpr (kLanes > kMinLanes) {
      push(group.odd, lane + 32, odd_bytes(values), odd_bytes(lengths), odd_bytes(group.head_bits),
           wrapped<true>(sum));
    }
    group.head_bits = pinned(sum & hn::Set(kTag8, kMaxHeadBits));
  }
};

// The groups are separate variables because GCC leaves an array of them in memory.
template <size_t kLanes, KernelVariant kVariant>
uint8_t* encode_avx512(const EncodeTable& table, const uint8_t* content, RowSpan span,
                       LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  Avx512Encoder<kLanes, kVariant> encoder{VariantTable<kVariant>(table.value),
                                          VariantTable<kVariant>(table.length), states, top,
                                          static_cast<uint16_t>(span.rows_after)};
  LaneGroup a = load_group<kLanes, false>(states, 0);
  LaneGroup b = load_group<kLanes, false>(states, 64);
  LaneGroup c = load_group<kLanes, false>(states, 128);
  LaneGroup d = load_group<kLanes, false>(states, 192);
  for (const uint8_t* row = content + span.rows * kLanes; row != content;) {
    if (encoder.top > last_top) return nullptr;
    row -= kLanes;
    ++encoder.rows_left;
    encoder.encode(a, row, 0);
    encoder.encode(b, row, 64);
    encoder.encode(c, row, 128);
    encoder.encode(d, row, 192);
  }
  store_group<kLanes>(a, states, 0);
  store_group<kLanes>(b, states, 64);
  store_group<kLanes>(c, states, 128);
  store_group<kLanes>(d, states, 192);
  return encoder.top;
}

template <size_t kLanes, KernelVariant kVariant>
struct Avx512Decoder {
  VariantTable<kVariant> symbol_of;
  Vec8 bucket_lengths;
  Vec8 rank_bases;
  const DecodeTable& table;
  const uint16_t* zero_rows;
  const uint8_t* bottom;
  ptrdiff_t words_left;
  size_t rows_left;

  [[nodiscard]] HWY_INLINE Vec8 lengths_of(Vec16 even, Vec16 odd) const {
    const Vec16 even_bucket = hn::ShiftRight<16 - kBucketBits>(even);
    const Vec8 buckets = kLanes == kMinLanes
                             ? as_bytes(even_bucket)
                             : blend_bytes(even_bucket, hn::ShiftRight<8 - kBucketBits>(odd));
    Vec16 lengths = as_words(permute(bucket_lengths, buckets));
    if constexpr (kVariant == KernelVariant::kGeneral) {
      Vec16 extra = hn::Zero(kTag16);
      for (size_t i = 0; i < table.limit_count; ++i) {
        const Vec16 limit = hn::Set(kTag16, table.limits[i]);
        // The even byte of each word counts ones, and the odd byte 256s.
        extra = IfThenElse(even < limit, extra + hn::Set(kTag16, 1), extra);
        if (kLanes > kMinLanes)
          extra = IfThenElse(odd < limit, extra + hn::Set(kTag16, 256), extra);
      }
      lengths += extra;
    }
    return as_bytes(lengths);
  }

  // Returns the codes' values. The next window comes from this one and the words already held, so
  // the word popped here is not needed until the row after next.
  HWY_INLINE Vec16 pop(HalfGroup& half, size_t lane, Vec16 length, Vec16 head_bits,
                       hn::Mask512<uint16_t> empty) {
    hn::Mask512<uint16_t> popping = empty;
    Vec16 kept = half.second;
    if constexpr (kVariant == KernelVariant::kGeneral) {
      const auto rows = static_cast<uint16_t>(std::min(rows_left, kClosingRows + 1));
      popping = And(empty, hn::Load(kTag16, zero_rows + lane) < hn::Set(kTag16, rows));
      kept = IfThenZeroElse(empty, kept);
    }
    words_left -= static_cast<ptrdiff_t>(count_set(popping));
    const Vec16 following = funnel_right(half.first, half.second, head_bits);
    const Vec16 value = pinned(funnel_left(hn::Zero(kTag16), half.front, length));
    half.front = pinned(funnel_left(half.front, following, length));
    half.first = pinned(IfThenElse(empty, half.second, half.first));
    // Loaded apart: expanding straight from memory is slower.
    const Vec16 words = pinned(as_words(hn::LoadU(kTag8, bottom + 2 * words_left)));
    half.second = pinned(expand(kept, popping, words));
    return value;
  }

  HWY_INLINE void decode(LaneGroup& group, uint8_t* row, size_t lane) {
    if (lane >= kLanes) return;
    const Vec8 lengths = lengths_of(group.even.front, group.odd.front);
    const Vec8 left = group.head_bits - lengths;
    Vec16 odd = hn::Zero(kTag16);
    if constexpr (kLanes > kMinLanes) {
      odd = pop(group.odd, lane + 32, odd_bytes(lengths), odd_bytes(group.head_bits),
                wrapped<true>(left));
    }
    const Vec16 even =
        pop(group.even, lane, as_words(lengths), as_words(group.head_bits), wrapped<false>(left));
    group.head_bits = left & hn::Set(kTag8, kMaxHeadBits);
    const Vec8 values = kLanes == kMinLanes ? as_bytes(even) : interleave_low_bytes(even, odd);
    const Vec8 symbols = symbol_of[hn::TableLookupBytes(rank_bases, lengths) - values];
    if constexpr (kLanes == kMinLanes) {
      store_low_bytes(symbols, row);
    } else {
      hn::StoreU(symbols, kTag8, row + lane);
    }
  }
};

template <size_t kLanes, KernelVariant kVariant, bool kFetching = false>
const uint8_t* decode_avx512(const DecodeTable& table, uint8_t* content, RowSpan span,
                             LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  Avx512Decoder<kLanes, kVariant> decoder{VariantTable<kVariant>(table.symbol),
                                          hn::Load(kTag8, table.bucket_length.data()),
                                          hn::LoadDup128(kTag8, table.rank_base.data()),
                                          table,
                                          states.zero_rows.data(),
                                          bottom,
                                          (top - bottom) / 2,
                                          span.rows_after + span.rows};
  LaneGroup a = load_group<kLanes, true>(states, 0);
  LaneGroup b = load_group<kLanes, true>(states, 64);
  LaneGroup c = load_group<kLanes, true>(states, 128);
  LaneGroup d = load_group<kLanes, true>(states, 192);
  const void* const next_input = address_near(bottom, states.read_ahead);
  for (uint8_t* row = content; row != content + span.rows * kLanes; row += kLanes) {
    for (ptrdiff_t line = 0; kFetching && line < ptrdiff_t{kLanes}; line += 64) {
      prefetch_to_l2(next_input, 2 * decoder.words_left - line);
      prefetch_to_l1(row, kPageSize + line);
    }
    decoder.decode(d, row, 192);
    decoder.decode(c, row, 128);
    decoder.decode(b, row, 64);
    decoder.decode(a, row, 0);
    // A row takes at most a word for each lane, which is the margin below the stack.
    if (decoder.words_left < 0) return nullptr;
    --decoder.rows_left;
  }
  store_group<kLanes>(a, states, 0);
  store_group<kLanes>(b, states, 64);
  store_group<kLanes>(c, states, 128);
  store_group<kLanes>(d, states, 192);
  return bottom + 2 * decoder.words_left;
}

template <KernelVariant kVariant>
inline constexpr std::array kAvx512Encoders = {
    encode_avx512<32, kVariant>, encode_avx512<64, kVariant>, encode_avx512<128, kVariant>,
    encode_avx512<256, kVariant>};
template <KernelVariant kVariant>
inline constexpr std::array kAvx512Decoders = {
    decode_avx512<32, kVariant>, decode_avx512<64, kVariant>, decode_avx512<128, kVariant>,
    decode_avx512<256, kVariant>};

inline uint8_t* encode_kernel(const EncodeTable& table, const uint8_t* content, RowSpan span,
                              LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  const auto& encoders = span.closing() ? kAvx512Encoders<KernelVariant::kGeneral>
                         : table.row_set < 1 << 128 / kRowSize
                             ? kAvx512Encoders<KernelVariant::kTable128>
                             : kAvx512Encoders<KernelVariant::kTable256>;
  return encoders[std::countr_zero(states.lanes / kMinLanes)](table, content, span, states, top,
                                                              last_top);
}

inline const uint8_t* decode_kernel(const DecodeTable& table, uint8_t* content, RowSpan span,
                                    LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  const bool general = span.closing() || table.limit_count != 0;
  if (states.read_ahead != 0 && !general && states.lanes == kMaxLanes) {
    const auto decode = table.ranks <= 128
                            ? decode_avx512<kMaxLanes, KernelVariant::kTable128, true>
                            : decode_avx512<kMaxLanes, KernelVariant::kTable256, true>;
    return decode(table, content, span, states, top, bottom);
  }
  const auto& decoders = general              ? kAvx512Decoders<KernelVariant::kGeneral>
                         : table.ranks <= 128 ? kAvx512Decoders<KernelVariant::kTable128>
                                              : kAvx512Decoders<KernelVariant::kTable256>;
  return decoders[std::countr_zero(states.lanes / kMinLanes)](table, content, span, states, top,
                                                              bottom);
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
