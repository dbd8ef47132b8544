// The lane decoder for AVX2, 128-bit x86 and NEON. The lane states stay in memory. A step takes two
// vectors of lanes and has two halves: reading their codes, and refilling them.
#if defined(HUFFLANE_SIMD_LANES_AVX2_NEON_DECODE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_AVX2_NEON_DECODE_INL_H_
#undef HUFFLANE_SIMD_LANES_AVX2_NEON_DECODE_INL_H_
#else
#define HUFFLANE_SIMD_LANES_AVX2_NEON_DECODE_INL_H_
#endif

#include "simd/ops/shuffle_table-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

// `ranks` is in the order of pack_words.
template <size_t kSize>
HWY_NOINLINE void look_up_symbols(const DecodeTable& table, const uint8_t* ranks, bool interleave,
                                  MutableBytes content) {
  const ShuffleTable<kSize> symbol_of(table.symbol.data());
  if (!interleave) {
    for (size_t at = 0; at < content.size(); at += kVectorBytes) {
      hn::StoreU(to_lane_order(symbol_of[hn::Load(kTag8, ranks + at)]), kTag8, &content[at]);
    }
    return;
  }
  for (size_t group = 0; group < content.size(); group += 64) {
    for (size_t at = 0; at < 32; at += kVectorBytes) {
      const Vec8 even = symbol_of[hn::Load(kTag8, ranks + group + at)];
      const Vec8 odd = symbol_of[hn::Load(kTag8, ranks + group + 32 + at)];
      uint8_t* const out = &content[group + 2 * at];
      hn::StoreU(hn::InterleaveLower(kTag8, even, odd), kTag8, out);
      hn::StoreU(hn::InterleaveUpper(kTag8, even, odd), kTag8, out + kVectorBytes);
    }
  }
}

// What the halves of a step need besides LaneStates, in the order of pack_words.
struct alignas(64) ByteStates {
  using Masks = std::array<uint8_t, kMaxLanes / 8 + sizeof(uint32_t)>;

  std::array<uint8_t, kMaxLanes> head_bits;
  std::array<uint8_t, kMaxLanes> quiet;
  Masks empty;    // the lanes whose head is used up
  Masks popping;  // those of them that get a word
};

HWY_INLINE WordPair load_pair(const LaneStates::Words& words, size_t lane) {
  return {load_lanes(words, lane), load_lanes(words, lane + kVectorLanes)};
}

template <bool kGeneral>
struct StepDecoder {
  ShuffleTable<kBuckets> length_of;
  Vec8 rank_bases;
  const DecodeTable& table;
  LaneStates& states;
  ByteStates& bytes_state;
  const uint8_t* bottom;
  ptrdiff_t words_left;

  [[nodiscard]] HWY_INLINE Vec16 limits_above(Vec16 window) const {
    Vec16 count = hn::Zero(kTag16);
    for (size_t i = 0; i < table.limit_count; ++i) {
      count -= VecFromMask(kTag16, window < hn::Set(kTag16, table.limits[i]));
    }
    return count;
  }

  static HWY_INLINE void store_signs(Vec8 bytes, ByteStates::Masks& masks, size_t lane) {
    using Bits = hwy::UnsignedFromSize<kVectorBytes / 8>;
    store_le(&masks[lane / 8], static_cast<Bits>(sign_bits(bytes)));
  }

  HWY_INLINE Vec8 read_ranks(size_t lane, size_t rows_left) {
    const Vec8 head_bits = hn::Load(kTag8, &bytes_state.head_bits[lane]);
    const WordPair windows =
        windows_of(load_pair(states.head, lane), load_pair(states.first, lane), head_bits);
    Vec8 lengths = length_of[buckets_of(windows.low, windows.high)];
    if (kGeneral) lengths += pack_words(limits_above(windows.low), limits_above(windows.high));
    const Vec8 left = head_bits - lengths;
    hn::Store(left & hn::Set(kTag8, 15), kTag8, &bytes_state.head_bits[lane]);
    store_signs(left, bytes_state.empty, lane);
    if constexpr (kGeneral) {
      const auto rows = static_cast<uint8_t>(std::min(rows_left, kClosingRows + 1));
      const Vec8 until_quiet = hn::Load(kTag8, &bytes_state.quiet[lane]) - hn::Set(kTag8, rows);
      store_signs(left & until_quiet, bytes_state.popping, lane);
    }
    const WordPair values = top_bits(windows, lengths);
    return hn::TableLookupBytes(rank_bases, lengths) - pack_words(values.low, values.high);
  }

  HWY_INLINE void refill_vector(size_t step_lane, size_t vector) {
    const size_t lane = step_lane + vector * kVectorLanes;
    const uint8_t* const empty = &bytes_state.empty[step_lane / 8 + vector];
    const uint8_t* const popping = kGeneral ? &bytes_state.popping[step_lane / 8 + vector] : empty;
    const Vec8 shuffle = expanding_shuffle(popping[0], popping[2]);
    const Vec8 negative_if_kept = expanding_shuffle(empty[0], empty[2]);
    const Vec8 words = pop_words(popping[0], popping[2], bottom, words_left);
    const Vec16 head = load_lanes(states.head, lane);
    const Vec16 first = in_register(load_lanes(states.first, lane));
    const Vec16 second = in_register(load_lanes(states.second, lane));
    store_lanes(where_negative(negative_if_kept, head, first), states.head, lane);
    store_lanes(where_negative(negative_if_kept, first, second), states.first, lane);
    const Vec16 kept =
        kGeneral ? where_negative(negative_if_kept, second, hn::Zero(kTag16)) : second;
    store_lanes(expand_into(kept, words, shuffle), states.second, lane);
  }
};

// Each half is a chain of dependent operations. Taking one half for the whole row and then the
// other gives the processor short chains to overlap instead of very long ones.
// kLanes is 0 for any number; the widest rows get a version with constant addresses.
template <bool kGeneral, size_t kLanes>
HWY_NOINLINE const uint8_t* decode_tile(const DecodeTable& table, uint8_t* ranks, RowRun run,
                                        LaneStates& states, ByteStates& bytes_state,
                                        const uint8_t* top, const uint8_t* bottom) {
  StepDecoder<kGeneral> decoder{ShuffleTable<kBuckets>(table.bucket_length.data()),
                                hn::LoadDup128(kTag8, table.rank_base.data()),
                                table,
                                states,
                                bytes_state,
                                bottom,
                                (top - bottom) / 2};
  const size_t lanes = kLanes != 0 ? kLanes : states.lanes;
  for (size_t rows = run.rows; rows != 0; --rows, ranks += lanes) {
    HWY_UNROLL(16)
    for (size_t done = kVectorBytes; done <= lanes; done += kVectorBytes) {
      const size_t lane = lanes - done;
      hn::Store(decoder.read_ranks(lane, run.rows_after + rows), kTag8, ranks + lane);
    }
    HWY_UNROLL(16)
    for (size_t done = kVectorBytes; done <= lanes; done += kVectorBytes) {
      decoder.refill_vector(lanes - done, 1);
      decoder.refill_vector(lanes - done, 0);
    }
    if (decoder.words_left < 0) return nullptr;
  }
  return bottom + 2 * decoder.words_left;
}

inline const uint8_t* decode_kernel(const DecodeTable& table, uint8_t* content, RowRun run,
                                    LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  const auto look_up = table.ranks <= 32    ? look_up_symbols<32>
                       : table.ranks <= 64  ? look_up_symbols<64>
                       : table.ranks <= 96  ? look_up_symbols<96>
                       : table.ranks <= 128 ? look_up_symbols<128>
                                            : look_up_symbols<256>;
  const bool general = run.closing() || table.limit_count != 0;
  const size_t lanes = states.lanes;
  const auto decode = general              ? decode_tile<true, 0>
                      : lanes == kMaxLanes ? decode_tile<false, kMaxLanes>
                                           : decode_tile<false, 0>;
  ByteStates bytes_state;
  for (size_t lane = 0; lane < lanes; lane += kVectorBytes) {
    const WordPair head_bits = load_pair(states.head_bits, lane);
    const WordPair quiet = load_pair(states.quiet, lane);
    hn::Store(pack_words(head_bits.low, head_bits.high), kTag8, &bytes_state.head_bits[lane]);
    hn::Store(pack_words(quiet.low, quiet.high), kTag8, &bytes_state.quiet[lane]);
  }
  const size_t tile_rows = kTileSize / lanes;
  alignas(64) std::array<uint8_t, kTileSize> ranks;
  while (run.rows != 0) {
    const size_t rows = std::min(run.rows, tile_rows);
    run.rows -= rows;
    top = decode(table, ranks.data(), {rows, run.rows_after + run.rows}, states, bytes_state, top,
                 bottom);
    if (top == nullptr) return nullptr;
    look_up(table, ranks.data(), lanes != kMinLanes, {content, rows * lanes});
    content += rows * lanes;
  }
  for (size_t lane = 0; lane < lanes; lane += kVectorBytes) {
    const WordPair head_bits = unpack_words(hn::Load(kTag8, &bytes_state.head_bits[lane]));
    store_lanes(head_bits.low, states.head_bits, lane);
    store_lanes(head_bits.high, states.head_bits, lane + kVectorLanes);
  }
  return top;
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
