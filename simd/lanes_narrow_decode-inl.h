// The lane decoder for AVX2, 128-bit x86 and NEON. The lane states stay in memory. A step takes two
// vectors of lanes and has two halves: reading their codes, and refilling them.
#if defined(HUFFLANE_SIMD_LANES_NARROW_DECODE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_NARROW_DECODE_INL_H_
#undef HUFFLANE_SIMD_LANES_NARROW_DECODE_INL_H_
#else
#define HUFFLANE_SIMD_LANES_NARROW_DECODE_INL_H_
#endif

#include "simd/narrow_table-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_NARROW

// `ranks` is in the order of pack_words.
template <size_t kSize>
HWY_NOINLINE void look_up_symbols(const DecodeTable& table, const uint8_t* ranks, bool interleave,
                                  MutableBytes content) {
  const NarrowTable<kSize> symbol_of(table.symbol.data());
  if (!interleave) {
    for (size_t at = 0; at < content.size(); at += kNarrowBytes) {
      hn::StoreU(to_lane_order(symbol_of[hn::Load(kNarrow8, ranks + at)]), kNarrow8, &content[at]);
    }
    return;
  }
  for (size_t group = 0; group < content.size(); group += 64) {
    for (size_t at = 0; at < 32; at += kNarrowBytes) {
      const Narrow8 even = symbol_of[hn::Load(kNarrow8, ranks + group + at)];
      const Narrow8 odd = symbol_of[hn::Load(kNarrow8, ranks + group + 32 + at)];
      uint8_t* const out = &content[group + 2 * at];
      hn::StoreU(hn::InterleaveLower(kNarrow8, even, odd), kNarrow8, out);
      hn::StoreU(hn::InterleaveUpper(kNarrow8, even, odd), kNarrow8, out + kNarrowBytes);
    }
  }
}

// What the halves of a step need besides LaneStates, in the order of pack_words.
struct alignas(64) NarrowStates {
  using Masks = std::array<uint8_t, kMaxLanes / 8 + sizeof(uint32_t)>;

  std::array<uint8_t, kMaxLanes> head_bits;
  std::array<uint8_t, kMaxLanes> quiet;
  Masks empty;    // the lanes whose head is used up
  Masks popping;  // those of them that get a word
};

HWY_INLINE WordPair load_pair(const LaneStates::Words& words, size_t lane) {
  return {load_lanes(words, lane), load_lanes(words, lane + kNarrowLanes)};
}

template <bool kGeneral>
struct NarrowDecoder {
  NarrowTable<kBuckets> length_of;
  Narrow8 rank_bases;
  const DecodeTable& table;
  LaneStates& states;
  NarrowStates& narrow;
  const uint8_t* bottom;
  ptrdiff_t words_left;

  [[nodiscard]] HWY_INLINE Narrow16 limits_above(Narrow16 window) const {
    Narrow16 count = hn::Zero(kNarrow16);
    for (size_t i = 0; i < table.limit_count; ++i) {
      count -= VecFromMask(kNarrow16, window < hn::Set(kNarrow16, table.limits[i]));
    }
    return count;
  }

  static HWY_INLINE void store_signs(Narrow8 bytes, NarrowStates::Masks& masks, size_t lane) {
    using Bits = hwy::UnsignedFromSize<kNarrowBytes / 8>;
    store_le(&masks[lane / 8], static_cast<Bits>(sign_bits(bytes)));
  }

  HWY_INLINE Narrow8 read_ranks(size_t lane, size_t rows_left) {
    const Narrow8 head_bits = hn::Load(kNarrow8, &narrow.head_bits[lane]);
    const WordPair windows =
        windows_of(load_pair(states.head, lane), load_pair(states.first, lane), head_bits);
    Narrow8 lengths = length_of[buckets_of(windows.low, windows.high)];
    if (kGeneral) lengths += pack_words(limits_above(windows.low), limits_above(windows.high));
    const Narrow8 left = head_bits - lengths;
    hn::Store(left & hn::Set(kNarrow8, 15), kNarrow8, &narrow.head_bits[lane]);
    store_signs(left, narrow.empty, lane);
    if constexpr (kGeneral) {
      const auto rows = static_cast<uint8_t>(std::min(rows_left, kClosingRows + 1));
      const Narrow8 until_quiet = hn::Load(kNarrow8, &narrow.quiet[lane]) - hn::Set(kNarrow8, rows);
      store_signs(left & until_quiet, narrow.popping, lane);
    }
    const WordPair values = top_bits(windows, lengths);
    return hn::TableLookupBytes(rank_bases, lengths) - pack_words(values.low, values.high);
  }

  HWY_INLINE void refill_vector(size_t step_lane, size_t vector) {
    const size_t lane = step_lane + vector * kNarrowLanes;
    const uint8_t* const empty = &narrow.empty[step_lane / 8 + vector];
    const uint8_t* const popping = kGeneral ? &narrow.popping[step_lane / 8 + vector] : empty;
    const Narrow8 shuffle = expanding_shuffle(popping[0], popping[2]);
    const Narrow8 negative_if_kept = expanding_shuffle(empty[0], empty[2]);
    const Narrow8 words = pop_words(popping[0], popping[2], bottom, words_left);
    const Narrow16 head = load_lanes(states.head, lane);
    const Narrow16 first = in_register(load_lanes(states.first, lane));
    const Narrow16 second = in_register(load_lanes(states.second, lane));
    store_lanes(where_negative(negative_if_kept, head, first), states.head, lane);
    store_lanes(where_negative(negative_if_kept, first, second), states.first, lane);
    const Narrow16 kept =
        kGeneral ? where_negative(negative_if_kept, second, hn::Zero(kNarrow16)) : second;
    store_lanes(expand_into(kept, words, shuffle), states.second, lane);
  }
};

// Each half is a chain of dependent operations. Taking one half for the whole row and then the
// other gives the processor short chains to overlap instead of very long ones.
// kLanes is 0 for any number; the widest rows get a version with constant addresses.
template <bool kGeneral, size_t kLanes>
HWY_NOINLINE const uint8_t* decode_tile(const DecodeTable& table, uint8_t* ranks, RowRun run,
                                        LaneStates& states, NarrowStates& narrow,
                                        const uint8_t* top, const uint8_t* bottom) {
  NarrowDecoder<kGeneral> decoder{NarrowTable<kBuckets>(table.bucket_length.data()),
                                  hn::LoadDup128(kNarrow8, table.rank_base.data()),
                                  table,
                                  states,
                                  narrow,
                                  bottom,
                                  (top - bottom) / 2};
  const size_t lanes = kLanes != 0 ? kLanes : states.lanes;
  for (size_t rows = run.rows; rows != 0; --rows, ranks += lanes) {
    HWY_UNROLL(16)
    for (size_t done = kNarrowBytes; done <= lanes; done += kNarrowBytes) {
      const size_t lane = lanes - done;
      hn::Store(decoder.read_ranks(lane, run.rows_after + rows), kNarrow8, ranks + lane);
    }
    HWY_UNROLL(16)
    for (size_t done = kNarrowBytes; done <= lanes; done += kNarrowBytes) {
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
  NarrowStates narrow;
  for (size_t lane = 0; lane < lanes; lane += kNarrowBytes) {
    const WordPair head_bits = load_pair(states.head_bits, lane);
    const WordPair quiet = load_pair(states.quiet, lane);
    hn::Store(pack_words(head_bits.low, head_bits.high), kNarrow8, &narrow.head_bits[lane]);
    hn::Store(pack_words(quiet.low, quiet.high), kNarrow8, &narrow.quiet[lane]);
  }
  const size_t tile_rows = kTileSize / lanes;
  alignas(64) std::array<uint8_t, kTileSize> ranks;
  while (run.rows != 0) {
    const size_t rows = std::min(run.rows, tile_rows);
    run.rows -= rows;
    top =
        decode(table, ranks.data(), {rows, run.rows_after + run.rows}, states, narrow, top, bottom);
    if (top == nullptr) return nullptr;
    look_up(table, ranks.data(), lanes != kMinLanes, {content, rows * lanes});
    content += rows * lanes;
  }
  for (size_t lane = 0; lane < lanes; lane += kNarrowBytes) {
    const WordPair head_bits = unpack_words(hn::Load(kNarrow8, &narrow.head_bits[lane]));
    store_lanes(head_bits.low, states.head_bits, lane);
    store_lanes(head_bits.high, states.head_bits, lane + kNarrowLanes);
  }
  return top;
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
