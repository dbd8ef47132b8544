// The lane encoder for AVX2, 128-bit x86 and NEON. Two vectors of lanes at a time stay in registers
// over all rows of a tile. Each row has a stack of its own meanwhile, and those are joined at the
// end.
#if defined(HUFFLANE_SIMD_LANES_AVX2_NEON_ENCODE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_AVX2_NEON_ENCODE_INL_H_
#undef HUFFLANE_SIMD_LANES_AVX2_NEON_ENCODE_INL_H_
#else
#define HUFFLANE_SIMD_LANES_AVX2_NEON_ENCODE_INL_H_
#endif

#include "simd/ops/shuffle_table-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

// Inside the kernel, head_bits holds counters.
HWY_INLINE void to_counters(LaneStates& states) {
  for (size_t lane = 0; lane < states.lanes; lane += kVectorLanes) {
    const Vec16 bits = load_lanes(states.head_bits, lane);
    store_lanes(hn::ShiftLeft<8>(bits) | (bits ^ hn::Set(kTag16, kCounterBias)), states.head_bits,
                lane);
  }
}

HWY_INLINE void from_counters(LaneStates& states) {
  for (size_t lane = 0; lane < states.lanes; lane += kVectorLanes) {
    store_lanes(hn::ShiftRight<8>(load_lanes(states.head_bits, lane)), states.head_bits, lane);
  }
}

// The codes of a tile's bytes. With 32 lanes each takes a word, as if it were an even byte of 64.
struct alignas(64) CodeTile {
  std::array<uint8_t, 2 * kTileSize> values;
  std::array<uint8_t, 2 * kTileSize> lengths;
};

template <size_t kSize>
HWY_NOINLINE void look_up_slots(const EncodeTable& table, Bytes content, CodeTile& tile) {
  const ShuffleTable<kSize> slot_of(table.slot.data());
  const Vec8 lengths = hn::LoadDup128(kTag8, table.row_length.data());
  const Vec8 offsets = hn::LoadDup128(kTag8, table.row_offset.data());
  for (size_t at = 0; at < content.size(); at += kVectorBytes) {
    const Vec8 slots = slot_of[hn::LoadU(kTag8, &content[at])];
    const Vec8 rows = hn::ShiftRight<4>(slots);
    hn::Store(slots + hn::TableLookupBytes(offsets, rows), kTag8, &tile.values[at]);
    hn::Store(hn::TableLookupBytes(lengths, rows), kTag8, &tile.lengths[at]);
  }
}

HWY_NOINLINE void look_up_codes(const EncodeTable& table, Bytes content, CodeTile& tile) {
  // Each byte holds the lengths of two values that differ in their top bit.
  alignas(64) std::array<uint8_t, 128> pairs;
  for (size_t at = 0; at < pairs.size(); at += kVectorBytes) {
    const Vec8 upper = hn::ShiftLeft<4>(hn::Load(kTag8, &table.length[128 + at]));
    hn::Store(upper | hn::Load(kTag8, &table.length[at]), kTag8, &pairs[at]);
  }
  const ShuffleTable<256> value_of(table.value.data());
  const ShuffleTable<128> pair_of(pairs.data());
  for (size_t at = 0; at < content.size(); at += kVectorBytes) {
    const Vec8 symbols = hn::LoadU(kTag8, &content[at]);
    hn::Store(value_of[symbols], kTag8, &tile.values[at]);
    const Vec16 pair = as_words(pair_of[symbols & hn::Set(kTag8, 0x7F)]);
    const Vec8 lengths = as_bytes(where_negative(symbols, hn::ShiftRight<4>(pair), pair));
    hn::Store(lengths & hn::Set(kTag8, 15), kTag8, &tile.lengths[at]);
  }
}

HWY_INLINE void widen_codes(size_t count, CodeTile& tile) {
  const hn::Rebind<uint8_t, decltype(kTag16)> half;
  for (size_t at = count; at != 0;) {
    at -= kVectorLanes;
    for (uint8_t* codes : {tile.values.data(), tile.lengths.data()}) {
      hn::Store(as_bytes(hn::PromoteTo(kTag16, hn::Load(half, codes + at))), kTag8, codes + 2 * at);
    }
  }
}

struct Flushed {
  Vec16 words;
  Mask16 pushing;
};

template <bool kClosing>
class LaneVector {
 public:
  HWY_INLINE LaneVector(const LaneStates& states, size_t lane)
      : head_(load_lanes(states.head, lane)),
        counter_(load_lanes(states.head_bits, lane)),
        first_(load_lanes(states.first, lane)),
        second_(load_lanes(states.second, lane)),
        dropped_(load_lanes(states.quiet, lane)) {}

  HWY_INLINE void store(LaneStates& states, size_t lane) const {
    store_lanes(head_, states.head, lane);
    store_lanes(counter_, states.head_bits, lane);
    store_lanes(first_, states.first, lane);
    store_lanes(second_, states.second, lane);
    if constexpr (kClosing) store_lanes(dropped_, states.quiet, lane);
  }

  // Puts the codes of the even or the odd bytes at `at` in front of the lanes.
  template <bool kOdd>
  HWY_INLINE Flushed prepend(const CodeTile& tile, size_t at, uint16_t rows_left) {
    const Vec16 values = as_words(hn::Load(kTag8, &tile.values[at]));
    const Vec16 value = kOdd ? hn::ShiftRight<8>(values) : values & hn::Set(kTag16, 0xFF);
    constexpr uint64_t kParity = kOdd ? 0x0101010101010101 : 0;
    const Vec8 length =
        hn::TableLookupBytes(hn::Load(kTag8, &tile.lengths[at]),
                             repeated(0x0606040402020000 + kParity, 0x0E0E0C0C0A0A0808 + kParity));
    const Vec16 sum = as_words(as_bytes(counter_) + length);
    const Mask16 full = signed_less(hn::Set(kTag16, 0x0FFF), sum);
    const WordPair shifted = shift_up(value, counter_);
    const Vec16 word = head_ | shifted.low;
    const Vec16 flushed = second_;
    counter_ = sum & hn::Set(kTag16, 0x0F0F);
    head_ = where_set(full, shifted.high, word);
    second_ = where_set(full, first_, second_);
    first_ = where_set(full, word, first_);
    if constexpr (!kClosing) return {flushed, full};
    const Vec16 one = hn::Set(kTag16, 1);
    const Mask16 pushing = And(full, signed_less(one, dropped_));
    const Vec16 next = where_set(dropped_ == one, hn::Set(kTag16, rows_left), one);
    dropped_ = where_set(Xor(full, pushing), next, dropped_);
    return {flushed, pushing};
  }

 private:
  Vec16 head_;
  Vec16 counter_;
  Vec16 first_;
  Vec16 second_;
  Vec16 dropped_;
};

using RowTops = std::array<uint8_t*, kTileSize / kMinLanes>;

// Encodes two vectors of lanes, whose codes in the tile's first row start at `at`.
template <bool kOdd, bool kClosing>
HWY_INLINE void encode_column(const CodeTile& tile, size_t at, RowRun run, LaneStates& states,
                              size_t lane, RowTops& tops) {
  const size_t stride = std::max<size_t>(states.lanes, 64);
  LaneVector<kClosing> low(states, lane);
  LaneVector<kClosing> high(states, lane + kVectorLanes);
  at += run.rows * stride;
  for (size_t row = run.rows; row-- > 0;) {
    at -= stride;
    const auto rows_left = static_cast<uint16_t>(run.rows_after + run.rows - row);
    const Flushed a = low.template prepend<kOdd>(tile, at, rows_left);
    const Flushed b = high.template prepend<kOdd>(tile, at + kVectorBytes, rows_left);
    const uint32_t bits = mask_bits(a.pushing, b.pushing);
    uint8_t* top = tops[row];
    push_words(a.words, bits, 0, top);
    push_words(b.words, bits, 1, top);
    tops[row] = top;
  }
  low.store(states, lane);
  high.store(states, lane + kVectorLanes);
}

template <bool kClosing>
HWY_NOINLINE uint8_t* encode_tile(const CodeTile& tile, RowRun run, LaneStates& states,
                                  uint8_t* top, const uint8_t* last_top) {
  const size_t lanes = states.lanes;
  alignas(64) std::array<uint8_t, 2 * kTileSize> stacks;
  const auto stack_of = [&](size_t row) { return &stacks[2 * lanes * row]; };
  RowTops tops;
  for (size_t row = 0; row < run.rows; ++row) tops[row] = stack_of(row);
  for (size_t group = 0; group < lanes; group += 64) {
    for (size_t i = 0; i < 32; i += kVectorBytes) {
      encode_column<false, kClosing>(tile, group + 2 * i, run, states, group + i, tops);
    }
    for (size_t i = 0; i < 32 && lanes != kMinLanes; i += kVectorBytes) {
      encode_column<true, kClosing>(tile, group + 2 * i, run, states, group + 32 + i, tops);
    }
  }
  // Copying as much for every row makes the loop predictable.
  ptrdiff_t most = 0;
  for (size_t row = 0; row < run.rows; ++row) most = std::max(most, tops[row] - stack_of(row));
  for (size_t row = run.rows; row-- > 0;) {
    if (top > last_top) return nullptr;
    for (ptrdiff_t at = 0; at < most; at += 64) {
      for (size_t i = 0; i < 64; i += kVectorBytes) {
        hn::StoreU(in_register(hn::Load(kTag8, stack_of(row) + at + i)), kTag8, top + at + i);
      }
    }
    top += tops[row] - stack_of(row);
  }
  return top;
}

inline uint8_t* encode_kernel(const EncodeTable& table, const uint8_t* content, RowRun run,
                              LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  const auto look_up = !table.has_slots    ? look_up_codes
                       : table.used <= 64  ? look_up_slots<64>
                       : table.used <= 96  ? look_up_slots<96>
                       : table.used <= 128 ? look_up_slots<128>
                                           : look_up_slots<256>;
  const auto encode = run.closing() ? encode_tile<true> : encode_tile<false>;
  const size_t lanes = states.lanes;
  const size_t tile_rows = kTileSize / lanes;
  CodeTile tile;
  to_counters(states);
  while (run.rows != 0 && top != nullptr) {
    const size_t rows = std::min(run.rows, tile_rows);
    run.rows -= rows;
    look_up(table, {content + run.rows * lanes, rows * lanes}, tile);
    if (lanes == kMinLanes) widen_codes(rows * lanes, tile);
    top = encode(tile, {rows, run.rows_after}, states, top, last_top);
    run.rows_after += rows;
  }
  from_counters(states);
  return top;
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
