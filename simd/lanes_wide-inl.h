// The lane kernels for AVX-512. Tables and lane states stay in registers. 64 bytes of a row are a
// group: two vectors of 16-bit lanes, for its even and odd bytes, that share every byte operation.
#if defined(HUFFLANE_SIMD_LANES_WIDE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_WIDE_INL_H_
#undef HUFFLANE_SIMD_LANES_WIDE_INL_H_
#else
#define HUFFLANE_SIMD_LANES_WIDE_INL_H_
#endif

#include "simd/lanes.h"
#include "simd/prefetch.h"
#include "simd/wide_ops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_WIDE

// Most rows take one of the first two, which have no closing rows and no unaligned codes.
enum class WideVariant { kTable128, kTable256, kGeneral };

template <WideVariant kVariant>
using VariantTable = WideTable<kVariant == WideVariant::kTable128 ? 128 : 256>;

struct WideHalf {
  // Encoder: the last 16 bits put in front, the head on top. Decoder: the next 16 bits to read.
  Wide16 front;
  Wide16 first;
  Wide16 second;
};

struct WideGroup {
  WideHalf even;
  WideHalf odd;
  Wide8 head_bits;
};

HWY_INLINE Wide16 odd_bytes(Wide8 bytes) { return hn::ShiftRight<8>(as_words(bytes)); }

// The lanes whose count of head bits left the range 0 to 15.
template <bool kOdd>
HWY_INLINE hn::Mask512<uint16_t> wrapped(Wide8 head_bits) {
  return hn::TestBit(as_words(head_bits), hn::Set(kWide16, kOdd ? 0x1000 : 0x10));
}

template <bool kDecoding>
HWY_INLINE WideHalf load_half(const LaneStates& states, size_t lane) {
  const Wide16 first = hn::Load(kWide16, &states.first[lane]);
  return {funnel_right(hn::Load(kWide16, &states.head[lane]), kDecoding ? first : hn::Zero(kWide16),
                       hn::Load(kWide16, &states.head_bits[lane])),
          first, hn::Load(kWide16, &states.second[lane])};
}

// Lanes that do not exist repeat lane 0, and are never used.
template <size_t kLanes, bool kDecoding>
HWY_INLINE WideGroup load_group(const LaneStates& states, size_t lane) {
  const size_t even = lane % kLanes;
  const size_t odd = (lane + 32) % kLanes;
  return {load_half<kDecoding>(states, even), load_half<kDecoding>(states, odd),
          interleave_low_bytes(hn::Load(kWide16, &states.head_bits[even]),
                               hn::Load(kWide16, &states.head_bits[odd]))};
}

HWY_INLINE void store_half(const WideHalf& half, Wide16 head_bits, LaneStates& states,
                           size_t lane) {
  hn::Store(funnel_left(hn::Zero(kWide16), half.front, head_bits), kWide16, &states.head[lane]);
  hn::Store(head_bits, kWide16, &states.head_bits[lane]);
  hn::Store(half.first, kWide16, &states.first[lane]);
  hn::Store(half.second, kWide16, &states.second[lane]);
}

template <size_t kLanes>
HWY_INLINE void store_group(const WideGroup& group, LaneStates& states, size_t lane) {
  const Wide16 even_bits = as_words(group.head_bits) & hn::Set(kWide16, 15);
  if (lane < kLanes) store_half(group.even, even_bits, states, lane);
  if (lane + 32 < kLanes) store_half(group.odd, odd_bytes(group.head_bits), states, lane + 32);
}

template <size_t kLanes, WideVariant kVariant>
struct WideEncoder {
  VariantTable<kVariant> value_of;
  VariantTable<kVariant> length_of;
  uint16_t* quiet;
  uint8_t* top;
  uint16_t rows_left;

  HWY_INLINE void push(WideHalf& half, size_t lane, Wide16 value, Wide16 length, Wide16 head_bits,
                       hn::Mask512<uint16_t> full) {
    hn::Mask512<uint16_t> pushing = full;
    if constexpr (kVariant == WideVariant::kGeneral) {
      const Wide16 dropped = hn::Load(kWide16, quiet + lane);
      const Wide16 one = hn::Set(kWide16, 1);
      pushing = And(full, dropped > one);
      const Wide16 next = IfThenElse(dropped == one, hn::Set(kWide16, rows_left), one);
      hn::Store(IfThenElse(Xor(full, pushing), next, dropped), kWide16, quiet + lane);
    }
    const Wide16 word = pinned(funnel_left(value, half.front, head_bits));
    half.front = pinned(funnel_right(value, half.front, length));
    hn::StoreU(as_bytes(pinned(compress(value, pushing, half.second))), kWide8, top);
    top += 2 * count_set(pushing);
    half.second = pinned(IfThenElse(full, half.first, half.second));
    half.first = pinned(IfThenElse(full, word, half.first));
  }

  HWY_INLINE void encode(WideGroup& group, const uint8_t* row, size_t lane) {
    if (lane >= kLanes) return;
    constexpr ptrdiff_t kPrefetchDistance = 2048;
    prefetch_to_l1(row + lane, -kPrefetchDistance);
    const Wide8 symbols =
        kLanes == kMinLanes
            ? as_bytes(hn::PromoteTo(kWide16, hn::LoadU(hn::Full256<uint8_t>(), row)))
            : hn::LoadU(kWide8, row + lane);
    const Wide8 values = pinned(value_of[symbols]);
    const Wide8 lengths = pinned(length_of[symbols]);
    const Wide8 sum = pinned(group.head_bits + lengths);
    push(group.even, lane, as_words(values) & hn::Set(kWide16, 0xFF), as_words(lengths),
         as_words(group.head_bits), wrapped<false>(sum));
    if constexpr (kLanes > kMinLanes) {
      push(group.odd, lane + 32, odd_bytes(values), odd_bytes(lengths), odd_bytes(group.head_bits),
           wrapped<true>(sum));
    }
    group.head_bits = pinned(sum & hn::Set(kWide8, 15));
  }
};

// The groups are separate variables because GCC leaves an array of them in memory.
template <size_t kLanes, WideVariant kVariant>
uint8_t* encode_wide(const EncodeTable& table, const uint8_t* content, RowRun run,
                     LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  WideEncoder<kLanes, kVariant> encoder{VariantTable<kVariant>(table.value),
                                        VariantTable<kVariant>(table.length), states.quiet.data(),
                                        top, static_cast<uint16_t>(run.rows_after)};
  WideGroup a = load_group<kLanes, false>(states, 0);
  WideGroup b = load_group<kLanes, false>(states, 64);
  WideGroup c = load_group<kLanes, false>(states, 128);
  WideGroup d = load_group<kLanes, false>(states, 192);
  for (const uint8_t* row = content + run.rows * kLanes; row != content;) {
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

template <size_t kLanes, WideVariant kVariant>
struct WideDecoder {
  VariantTable<kVariant> symbol_of;
  Wide8 bucket_lengths;
  Wide8 rank_bases;
  const DecodeTable& table;
  const uint16_t* quiet;
  const uint8_t* bottom;
  ptrdiff_t words_left;
  size_t rows_left;

  [[nodiscard]] HWY_INLINE Wide8 lengths_of(Wide16 even, Wide16 odd) const {
    const Wide16 even_bucket = hn::ShiftRight<16 - kBucketBits>(even);
    const Wide8 buckets = kLanes == kMinLanes
                              ? as_bytes(even_bucket)
                              : blend_bytes(even_bucket, hn::ShiftRight<8 - kBucketBits>(odd));
    Wide16 lengths = as_words(permute(bucket_lengths, buckets));
    if constexpr (kVariant == WideVariant::kGeneral) {
      Wide16 extra = hn::Zero(kWide16);
      for (size_t i = 0; i < table.limit_count; ++i) {
        const Wide16 limit = hn::Set(kWide16, table.limits[i]);
        extra = IfThenElse(even < limit, extra + hn::Set(kWide16, 1), extra);
        if (kLanes > kMinLanes)
          extra = IfThenElse(odd < limit, extra + hn::Set(kWide16, 256), extra);
      }
      lengths += extra;
    }
    return as_bytes(lengths);
  }

  // Returns the codes' values. The next window comes from this one and the words already held, so
  // the word popped here is not needed until the row after next.
  HWY_INLINE Wide16 pop(WideHalf& half, size_t lane, Wide16 length, Wide16 head_bits,
                        hn::Mask512<uint16_t> empty) {
    hn::Mask512<uint16_t> popping = empty;
    Wide16 kept = half.second;
    if constexpr (kVariant == WideVariant::kGeneral) {
      const auto rows = static_cast<uint16_t>(std::min(rows_left, kClosingRows + 1));
      popping = And(empty, hn::Load(kWide16, quiet + lane) < hn::Set(kWide16, rows));
      kept = IfThenZeroElse(empty, kept);
    }
    words_left -= static_cast<ptrdiff_t>(count_set(popping));
    const Wide16 following = funnel_right(half.first, half.second, head_bits);
    const Wide16 value = pinned(funnel_left(hn::Zero(kWide16), half.front, length));
    half.front = pinned(funnel_left(half.front, following, length));
    half.first = pinned(IfThenElse(empty, half.second, half.first));
    // Loaded apart: expanding straight from memory is slower.
    const Wide16 words = pinned(as_words(hn::LoadU(kWide8, bottom + 2 * words_left)));
    half.second = pinned(expand(kept, popping, words));
    return value;
  }

  HWY_INLINE void decode(WideGroup& group, uint8_t* row, size_t lane) {
    if (lane >= kLanes) return;
    const Wide8 lengths = lengths_of(group.even.front, group.odd.front);
    const Wide8 left = group.head_bits - lengths;
    Wide16 odd = hn::Zero(kWide16);
    if constexpr (kLanes > kMinLanes) {
      odd = pop(group.odd, lane + 32, odd_bytes(lengths), odd_bytes(group.head_bits),
                wrapped<true>(left));
    }
    const Wide16 even =
        pop(group.even, lane, as_words(lengths), as_words(group.head_bits), wrapped<false>(left));
    group.head_bits = left & hn::Set(kWide8, 15);
    const Wide8 values = kLanes == kMinLanes ? as_bytes(even) : interleave_low_bytes(even, odd);
    const Wide8 symbols = symbol_of[hn::TableLookupBytes(rank_bases, lengths) - values];
    if constexpr (kLanes == kMinLanes) {
      store_low_bytes(symbols, row);
    } else {
      hn::StoreU(symbols, kWide8, row + lane);
    }
  }
};

template <size_t kLanes, WideVariant kVariant, bool kFetching = false>
const uint8_t* decode_wide(const DecodeTable& table, uint8_t* content, RowRun run,
                           LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  WideDecoder<kLanes, kVariant> decoder{VariantTable<kVariant>(table.symbol),
                                        hn::Load(kWide8, table.bucket_length.data()),
                                        hn::LoadDup128(kWide8, table.rank_base.data()),
                                        table,
                                        states.quiet.data(),
                                        bottom,
                                        (top - bottom) / 2,
                                        run.rows_after + run.rows};
  WideGroup a = load_group<kLanes, true>(states, 0);
  WideGroup b = load_group<kLanes, true>(states, 64);
  WideGroup c = load_group<kLanes, true>(states, 128);
  WideGroup d = load_group<kLanes, true>(states, 192);
  const void* const next_input = address_near(bottom, states.read_ahead);
  for (uint8_t* row = content; row != content + run.rows * kLanes; row += kLanes) {
    for (ptrdiff_t line = 0; kFetching && line < ptrdiff_t{kLanes}; line += 64) {
      prefetch_to_l2(next_input, 2 * decoder.words_left - line);
      prefetch_to_l1(row, kPageSize + line);
    }
    decoder.decode(d, row, 192);
    decoder.decode(c, row, 128);
    decoder.decode(b, row, 64);
    decoder.decode(a, row, 0);
    if (decoder.words_left < 0) return nullptr;
    --decoder.rows_left;
  }
  store_group<kLanes>(a, states, 0);
  store_group<kLanes>(b, states, 64);
  store_group<kLanes>(c, states, 128);
  store_group<kLanes>(d, states, 192);
  return bottom + 2 * decoder.words_left;
}

template <WideVariant kVariant>
inline constexpr std::array kWideEncoders = {encode_wide<32, kVariant>, encode_wide<64, kVariant>,
                                             encode_wide<128, kVariant>,
                                             encode_wide<256, kVariant>};
template <WideVariant kVariant>
inline constexpr std::array kWideDecoders = {decode_wide<32, kVariant>, decode_wide<64, kVariant>,
                                             decode_wide<128, kVariant>,
                                             decode_wide<256, kVariant>};

inline uint8_t* encode_kernel(const EncodeTable& table, const uint8_t* content, RowRun run,
                              LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  const auto& encoders = run.closing()       ? kWideEncoders<WideVariant::kGeneral>
                         : table.used <= 128 ? kWideEncoders<WideVariant::kTable128>
                                             : kWideEncoders<WideVariant::kTable256>;
  return encoders[std::countr_zero(states.lanes / kMinLanes)](table, content, run, states, top,
                                                              last_top);
}

inline const uint8_t* decode_kernel(const DecodeTable& table, uint8_t* content, RowRun run,
                                    LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  const bool general = run.closing() || table.limit_count != 0;
  if (states.read_ahead != 0 && !general && states.lanes == kMaxLanes) {
    const auto decode = table.ranks <= 128 ? decode_wide<kMaxLanes, WideVariant::kTable128, true>
                                           : decode_wide<kMaxLanes, WideVariant::kTable256, true>;
    return decode(table, content, run, states, top, bottom);
  }
  const auto& decoders = general              ? kWideDecoders<WideVariant::kGeneral>
                         : table.ranks <= 128 ? kWideDecoders<WideVariant::kTable128>
                                              : kWideDecoders<WideVariant::kTable256>;
  return decoders[std::countr_zero(states.lanes / kMinLanes)](table, content, run, states, top,
                                                              bottom);
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
