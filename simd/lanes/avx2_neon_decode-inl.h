// The lane decoder for AVX2, 128-bit x86 and NEON (docs/kernels.md). It turns a tile of rows into
// ranks, and then the ranks into symbols. A step takes one codeword from two vectors of lanes.
#if defined(HUFFLANE_SIMD_LANES_AVX2_NEON_DECODE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_AVX2_NEON_DECODE_INL_H_
#undef HUFFLANE_SIMD_LANES_AVX2_NEON_DECODE_INL_H_
#else
#define HUFFLANE_SIMD_LANES_AVX2_NEON_DECODE_INL_H_
#endif

#include "simd/lanes/avx2_neon_lookup-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

// The counts of LaneStates as bytes, in the order of pack_words.
struct alignas(64) ByteStates {
  std::array<uint8_t, kMaxLanes> head_bits;
  std::array<uint8_t, kMaxLanes> zero_rows;
};

HWY_INLINE WordPair load_pair(const LaneStates::Words& words, size_t lane) {
  return {load_lanes(words, lane), load_lanes(words, lane + kVectorLanes)};
}

struct LengthsByTable : ShuffleTable<kBuckets / kRowSize> {
  HWY_INLINE explicit LengthsByTable(const DecodeTable& table)
      : ShuffleTable(table.bucket_length.data()) {}
};

// By how much the length falls after the first row of buckets.
HWY_INLINE size_t later_drops(const DecodeTable& table) {
  return table.bucket_length[kRowSize - 1] - table.bucket_length.back();
}

// On x86 the three later rows take nine instructions, and a comparison for each drop takes two.
template <size_t kDrops>
class LengthsByDrops {
 public:
  HWY_INLINE explicit LengthsByDrops(const DecodeTable& table)
      : first_row_(hn::LoadDup128(kTag8, table.bucket_length.data())) {
    HFL_ASSERT(later_drops(table) <= kDrops);
    for (size_t drop = 0; drop < kDrops; ++drop) {
      const int length = table.bucket_length[kRowSize - 1] - static_cast<int>(drop);
      const Vec8 shorter = hn::Set(kTag8, static_cast<uint8_t>(length - 1));
      int buckets = 0;
      for (size_t at = 0; at < kBuckets; at += kVectorBytes) {
        buckets += std::popcount(
            sign_bits(signs_of(shorter - hn::LoadU(kTag8, &table.bucket_length[at]))));
      }
      last_buckets_[drop] = hn::Set(kTag8, static_cast<uint8_t>(buckets - 1));
    }
  }

  HWY_INLINE Vec8 operator[](Vec8 buckets) const {
    Vec8 drops = signed_greater(buckets, last_buckets_[0]);
    for (size_t i = 1; i < kDrops; ++i) drops += signed_greater(buckets, last_buckets_[i]);
    return hn::TableLookupBytes(first_row_, hn::Min(buckets, hn::Set(kTag8, kRowSize - 1))) + drops;
  }

 private:
  Vec8 first_row_;
  Vec8 last_buckets_[kDrops];
};

// With kGeneral it also handles closing rows and unaligned codes.
template <bool kGeneral, class Lengths>
struct StepDecoder {
  Lengths length_of;
  Vec8 rank_bases;
  const DecodeTable& table;
  LaneStates& states;
  ByteStates& byte_states;
  const uint8_t* bottom;
  ptrdiff_t words_left;

  [[nodiscard]] HWY_INLINE Vec8 lengths_of(WordPair windows) const {
    const Vec8 lengths = length_of[buckets_of(windows.low, windows.high)];
    if (!kGeneral || table.limit_count == 0) return lengths;
    WordPair more{hn::Zero(kTag16), hn::Zero(kTag16)};
    for (size_t i = 0; i < table.limit_count; ++i) {
      const Vec16 limit = hn::Set(kTag16, table.limits[i]);
      more.low -= VecFromMask(kTag16, windows.low < limit);
      more.high -= VecFromMask(kTag16, windows.high < limit);
    }
    return lengths + pack_words(more.low, more.high);
  }

  // In the lanes where `empty` is negative, the words move up. That leaves `second` to be replaced.
  HWY_INLINE void move_up(size_t lane, Vec16 empty) {
    const Vec8 signs = as_bytes(empty);
    const Vec16 first = in_register(load_lanes(states.first, lane));
    const Vec16 second = load_lanes(states.second, lane);
    store_lanes(where_negative(signs, first, load_lanes(states.head, lane)), states.head, lane);
    store_lanes(where_negative(signs, second, first), states.first, lane);
    if (kGeneral) store_lanes(where_negative(signs, hn::Zero(kTag16), second), states.second, lane);
  }

  // Stores the ranks, and returns the mask of the lanes that must pop their second word.
  HWY_INLINE uint32_t read(size_t lane, Vec8 rows_left, uint8_t* ranks) {
    const Vec8 head_bits = hn::Load(kTag8, &byte_states.head_bits[lane]);
    const WordPair windows =
        windows_of(load_pair(states.head, lane), load_pair(states.first, lane), head_bits);
    const Vec8 lengths = lengths_of(windows);
    const WordPair values = top_bits(windows, lengths);
    hn::Store(hn::TableLookupBytes(rank_bases, lengths) - pack_words(values.low, values.high),
              kTag8, ranks + lane);
    // From -15 to 14. Where it is negative, `first` becomes the head, with 16 bits more.
    const Vec8 left = head_bits - lengths;
    hn::Store(left & hn::Set(kTag8, kMaxHeadBits), kTag8, &byte_states.head_bits[lane]);
    const Vec8 signs = signs_of(left);
    const WordPair empty = spread_to_words(signs);
    move_up(lane, empty.low);
    move_up(lane + kVectorLanes, empty.high);
    if constexpr (!kGeneral) return sign_bits(signs);
    return sign_bits(signs & signs_of(hn::Load(kTag8, &byte_states.zero_rows[lane]) - rows_left));
  }

  HWY_INLINE void refill(size_t lane, uint32_t popping) {
    for (const int vector : {1, 0}) {
      const size_t at = lane + vector * kVectorLanes;
      store_lanes(pop_words(load_lanes(states.second, at), popping, vector, bottom, words_left),
                  states.second, at);
    }
  }
};

// The steps of a row stay a loop. Unrolled, they gain 2% with AVX2, but with 128 bits they come to
// 1500 instructions and are up to a fifth slower.
template <bool kGeneral, class Lengths>
HWY_NOINLINE const uint8_t* decode_tile(const DecodeTable& table, uint8_t* ranks, RowSpan span,
                                        LaneStates& states, ByteStates& byte_states,
                                        const uint8_t* top, const uint8_t* bottom) {
  StepDecoder<kGeneral, Lengths> decoder{Lengths(table),
                                         hn::LoadDup128(kTag8, table.rank_base.data()),
                                         table,
                                         states,
                                         byte_states,
                                         bottom,
                                         (top - bottom) / 2};
  const size_t lanes = states.lanes;
  for (size_t rows = span.rows; rows != 0; --rows, ranks += lanes) {
    // Capped to fit a byte: no lane has more zero rows than kClosingRows.
    const Vec8 rows_left =
        hn::Set(kTag8, static_cast<uint8_t>(std::min(span.rows_after + rows, kClosingRows + 1)));
    // Each refill waits a step, so that its mask is ready and its loads mix with arithmetic.
    uint32_t popping = decoder.read(lanes - kVectorBytes, rows_left, ranks);
    for (size_t lane = lanes - kVectorBytes; lane != 0; lane -= kVectorBytes) {
      const uint32_t next = decoder.read(lane - kVectorBytes, rows_left, ranks);
      decoder.refill(lane, popping);
      popping = next;
    }
    decoder.refill(0, popping);
    // A row takes at most a word for each lane, which is the margin below the stack.
    if (decoder.words_left < 0) return nullptr;
  }
  return bottom + 2 * decoder.words_left;
}

HWY_INLINE auto choose_tile_decoder(const DecodeTable& table, RowSpan span) {
  if (span.closing() || table.limit_count != 0) return decode_tile<true, LengthsByTable>;
#if !HFL_TARGET_IS_NEON  // which looks into all four rows with one instruction
  const size_t drops = later_drops(table);
  if (drops <= 1) return decode_tile<false, LengthsByDrops<1>>;
  if (drops == 2) return decode_tile<false, LengthsByDrops<2>>;
  if (drops == 3) return decode_tile<false, LengthsByDrops<3>>;
#endif
  return decode_tile<false, LengthsByTable>;
}

inline const uint8_t* decode_kernel(const DecodeTable& table, uint8_t* content, RowSpan span,
                                    LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  const size_t lanes = states.lanes;
  const auto decode = choose_tile_decoder(table, span);
  ByteStates byte_states;
  for (size_t lane = 0; lane < lanes; lane += kVectorBytes) {
    hn::Store(load_as_bytes(states.head_bits, lane), kTag8, &byte_states.head_bits[lane]);
    hn::Store(load_as_bytes(states.zero_rows, lane), kTag8, &byte_states.zero_rows[lane]);
  }
  const size_t tile_rows = kTileSize / lanes;
  alignas(64) std::array<uint8_t, kTileSize> ranks;
  while (span.rows != 0) {
    const size_t rows = std::min(span.rows, tile_rows);
    span.rows -= rows;
    top = decode(table, ranks.data(), {rows, span.rows_after + span.rows}, states, byte_states, top,
                 bottom);
    if (top == nullptr) return nullptr;
    look_up_symbols(table, ranks.data(), lanes, {content, rows * lanes});
    content += rows * lanes;
  }
  for (size_t lane = 0; lane < lanes; lane += kVectorBytes) {
    store_as_words(hn::Load(kTag8, &byte_states.head_bits[lane]), states.head_bits, lane);
  }
  return top;
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
