// The lane encoder for AVX2, 128-bit x86 and NEON (docs/kernels.md). Two vectors of lanes at a time
// stay in registers over all rows of a tile. Each row has a stack of its own meanwhile, and those
// are joined at the end.
#if defined(HUFFLANE_SIMD_LANES_AVX2_NEON_ENCODE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_AVX2_NEON_ENCODE_INL_H_
#undef HUFFLANE_SIMD_LANES_AVX2_NEON_ENCODE_INL_H_
#else
#define HUFFLANE_SIMD_LANES_AVX2_NEON_ENCODE_INL_H_
#endif

#include "simd/lanes/avx2_neon_lookup-inl.h"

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

// In place, so from the back.
HWY_INLINE void widen_codes(size_t count, CodeTile& tile) {
  const hn::Rebind<uint8_t, decltype(kTag16)> half;
  for (size_t at = count; at != 0;) {
    at -= kVectorLanes;
    for (uint8_t* codes : {tile.values.data(), tile.lengths.data()}) {
      hn::Store(as_bytes(hn::PromoteTo(kTag16, hn::Load(half, codes + at))), kTag8, codes + 2 * at);
    }
  }
}

// The state of one vector of lanes. A row takes three calls, in an order that lets each register be
// updated in place: the word that leaves is pushed before the others move down.
template <bool kClosing>
class LaneVector {
 public:
  HWY_INLINE LaneVector(const LaneStates& states, size_t lane)
      : head_(load_lanes(states.head, lane)),
        counter_(load_lanes(states.head_bits, lane)),
        first_(load_lanes(states.first, lane)),
        second_(load_lanes(states.second, lane)),
        dropped_(load_lanes(states.dropped, lane)),
        zero_rows_(load_lanes(states.zero_rows, lane)) {}

  HWY_INLINE void store(LaneStates& states, size_t lane) const {
    store_lanes(head_, states.head, lane);
    store_lanes(counter_, states.head_bits, lane);
    store_lanes(first_, states.first, lane);
    store_lanes(second_, states.second, lane);
    if constexpr (kClosing) {
      store_lanes(dropped_, states.dropped, lane);
      store_lanes(zero_rows_, states.zero_rows, lane);
    }
  }

  // Adds the lengths of the even or the odd bytes at `at`. Returns the lanes that push a word.
  template <bool kOdd>
  HWY_INLINE Mask16 add_lengths(const CodeTile& tile, size_t at, uint16_t rows_left) {
    // Each word gets two copies of its own low or high byte.
    constexpr uint64_t kParity = kOdd ? kOnePerByte : 0;
    const Vec8 length =
        hn::TableLookupBytes(hn::Load(kTag8, &tile.lengths[at]),
                             repeated(0x0606040402020000 + kParity, 0x0E0E0C0C0A0A0808 + kParity));
    shift_ = shift_of(counter_);
    // Each byte is at most 15 + 15. The head is full where the high one passes kMaxHeadBits.
    const Vec16 sum = as_words(as_bytes(counter_) + length);
    full_ = VecFromMask(kTag16, signed_less(hn::Set(kTag16, kMaxHeadBits << 8 | 0xFF), sum));
    counter_ = sum & hn::Set(kTag16, kMaxHeadBits << 8 | kMaxHeadBits);
    const Mask16 full = MaskFromVec(full_);
    if constexpr (!kClosing) return full;
    const Mask16 dropping = And(full, signed_less(dropped_, hn::Set(kTag16, kWordsAhead)));
    dropped_ -= VecFromMask(kTag16, dropping);
    zero_rows_ = where_set(dropping, hn::Set(kTag16, rows_left), zero_rows_);
    return Xor(full, dropping);
  }

  [[nodiscard]] HWY_INLINE Vec16 second() const { return second_; }

  // Puts the codewords in front of the heads. A full head becomes the first word.
  template <bool kOdd>
  HWY_INLINE void prepend(const CodeTile& tile, size_t at) {
    const Vec16 values = as_words(hn::Load(kTag8, &tile.values[at]));
    const Vec16 value = kOdd ? hn::ShiftRight<8>(values) : values & hn::Set(kTag16, 0xFF);
    const WordPair shifted = shift_up(value, shift_);
    const Mask16 full = MaskFromVec(full_);
    head_ |= shifted.low;
    replace_where(full, first_, second_);
    replace_where(full, head_, first_);
    replace_where(full, shifted.high, head_);
  }

 private:
  Vec16 head_;
  Vec16 counter_;
  Vec16 first_;
  Vec16 second_;
  Vec16 dropped_;
  Vec16 zero_rows_;
  // From add_lengths to prepend.
  Vec16 shift_ = hn::Zero(kTag16);
  Vec16 full_ = hn::Zero(kTag16);
};

using RowTops = std::array<uint8_t*, kTileSize / kMinLanes>;

// Encodes two vectors of lanes, whose codes in the tile's first row start at `at`.
template <bool kOdd, bool kClosing>
HWY_INLINE void encode_column(const CodeTile& tile, size_t at, RowRun run, LaneStates& states,
                              size_t lane, RowTops& tops) {
  const size_t stride = std::max<size_t>(states.lanes, kGroupLanes);
  LaneVector<kClosing> low(states, lane);
  LaneVector<kClosing> high(states, lane + kVectorLanes);
  at += run.rows * stride;
  for (size_t row = run.rows; row-- > 0;) {
    at -= stride;
    const auto rows_left = static_cast<uint16_t>(run.rows_after + run.rows - row);
    const uint32_t bits =
        mask_bits(low.template add_lengths<kOdd>(tile, at, rows_left),
                  high.template add_lengths<kOdd>(tile, at + kVectorBytes, rows_left));
    uint8_t* top = tops[row];
    push_words(low.second(), bits, 0, top);
    push_words(high.second(), bits, 1, top);
    tops[row] = top;
    low.template prepend<kOdd>(tile, at);
    high.template prepend<kOdd>(tile, at + kVectorBytes);
  }
  low.store(states, lane);
  high.store(states, lane + kVectorLanes);
}

template <bool kClosing>
HWY_NOINLINE uint8_t* encode_tile(const CodeTile& tile, RowRun run, LaneStates& states,
                                  uint8_t* top, const uint8_t* last_top) {
  const size_t lanes = states.lanes;
  // A push stores 8 words, but never more than its lanes and those before it in the row could fill.
  alignas(64) std::array<uint8_t, 2 * kTileSize> stacks;
  const auto stack_of = [&](size_t row) { return &stacks[2 * lanes * row]; };
  RowTops tops;
  for (size_t row = 0; row < run.rows; ++row) tops[row] = stack_of(row);
  for (size_t group = 0; group < lanes; group += kGroupLanes) {
    for (size_t i = 0; i < kMinLanes; i += kVectorBytes) {
      encode_column<false, kClosing>(tile, group + 2 * i, run, states, group + i, tops);
    }
    for (size_t i = 0; i < kMinLanes && lanes != kMinLanes; i += kVectorBytes) {
      encode_column<true, kClosing>(tile, group + 2 * i, run, states, group + kMinLanes + i, tops);
    }
  }
  // Copying as much for every row makes the loop predictable. A row's stack is a multiple of 64
  // bytes and has a word for each lane, so this stays within it, and within the margin above
  // `last_top`.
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
  const CodewordLookup look_up = choose_codeword_lookup(table);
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
