// The lane encoder for AVX2, 128-bit x86 and NEON (docs/kernels.md). Two vectors of lanes at a time
// stay in registers over all rows of a tile, and note which words would leave. A second pass pushes
// those in the format's order.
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

// For each byte of a tile: its lane's second word, and whether that is pushed.
class alignas(64) Leavers {
 public:
  HWY_INLINE void note(size_t vector, Vec16 low, Vec16 high, Vec8 pushing) {
    hn::Store(low, kTag16, &words_[vector * kVectorBytes]);
    hn::Store(high, kTag16, &words_[vector * kVectorBytes + kVectorLanes]);
#if HFL_TARGET_IS_NEON
    hn::Store(pushing, kTag8, &pushing_[vector * kVectorBytes]);
#else
    pushing_[vector] = static_cast<Bits>(sign_bits(pushing));
#endif
  }

  // Pushes the words of kLanes lanes, from that vector of bytes on.
  template <size_t kLanes>
  HWY_INLINE uint8_t* push(size_t vector, uint8_t* top) const {
    constexpr size_t kVectors = kLanes / kVectorBytes;
    const uint16_t* const words = &words_[vector * kVectorBytes];
#if HFL_TARGET_IS_NEON
    Vec8 pushing[4];
    for (size_t i = 0; i < 4; ++i) {
      pushing[i] = hn::Load(kTag8, &pushing_[(vector + i % kVectors) * kVectorBytes]);
    }
    const uint64_t all_bits = sign_bits_of_word(pushing);
#endif
    HWY_UNROLL(4)
    for (size_t i = 0; i < kVectors; ++i) {
#if HFL_TARGET_IS_NEON
      const auto bits = static_cast<uint32_t>(all_bits >> i * kVectorBytes);
#else
      const uint32_t bits = pushing_[vector + i];
#endif
      push_words(hn::Load(kTag16, words + i * kVectorBytes), bits, 0, top);
      push_words(hn::Load(kTag16, words + i * kVectorBytes + kVectorLanes), bits, 1, top);
    }
    return top;
  }

 private:
  std::array<uint16_t, kTileSize> words_;
#if HFL_TARGET_IS_NEON
  // NEON turns four vectors into bits nearly as fast as one.
  std::array<uint8_t, kTileSize> pushing_;
#else
  using Bits = hwy::UnsignedFromSize<kVectorBytes / 8>;
  std::array<Bits, kTileSize / kVectorBytes> pushing_;
#endif
};

// The words of one vector of lanes.
struct LaneWords {
  HWY_INLINE LaneWords(const LaneStates& states, size_t lane)
      : head(load_lanes(states.head, lane)),
        first(load_lanes(states.first, lane)),
        second(load_lanes(states.second, lane)) {}

  HWY_INLINE void store(LaneStates& states, size_t lane) const {
    store_lanes(head, states.head, lane);
    store_lanes(first, states.first, lane);
    store_lanes(second, states.second, lane);
  }

  // Puts the codewords in front of the heads. A full head becomes the first word.
  HWY_INLINE void prepend(Vec16 values, Vec16 shifts, Vec16 full) {
    const WordPair shifted = shift_up(values, shifts);
    head |= shifted.low;
    replace_where(MaskFromVec(full), first, second);
    replace_where(MaskFromVec(full), head, first);
    replace_where(MaskFromVec(full), shifted.high, head);
  }

  Vec16 head;
  Vec16 first;
  Vec16 second;
};

template <bool kClosing>
HWY_INLINE void encode_column(const CodeTile& tile, size_t lane, RowSpan span, LaneStates& states,
                              Leavers& leavers) {
  const size_t stride = states.lanes / kVectorBytes;
  LaneWords low(states, lane);
  LaneWords high(states, lane + kVectorLanes);
  Vec8 head_bits = load_as_bytes(states.head_bits, lane);
  Vec8 dropped = load_as_bytes(states.dropped, lane);
  Vec8 zero_rows = load_as_bytes(states.zero_rows, lane);
  size_t vector = lane / kVectorBytes + span.rows * stride;
  HWY_UNROLL(2)
  for (size_t row = 0; row < span.rows; ++row) {
    vector -= stride;
    const Vec8 bits = head_bits + hn::Load(kTag8, &tile.lengths[vector * kVectorBytes]);
    const Vec8 full = signed_greater(bits, hn::Set(kTag8, kMaxHeadBits));
    Vec8 pushing = full;
    if constexpr (kClosing) {
      const Vec8 dropping = full & signed_greater(hn::Set(kTag8, kWordsAhead), dropped);
      dropped -= dropping;
      const auto rows_left = static_cast<uint8_t>(span.rows_after + row + 1);
      zero_rows = hn::Max(zero_rows, dropping & hn::Set(kTag8, rows_left));
      pushing ^= dropping;
    }
    leavers.note(vector, low.second, high.second, pushing);
    const WordPair values = unpack_words(hn::Load(kTag8, &tile.values[vector * kVectorBytes]));
    const WordPair shifts = shifts_by(head_bits);
    const WordPair fulls = spread_to_words(full);
    head_bits = bits & hn::Set(kTag8, kMaxHeadBits);
    low.prepend(values.low, shifts.low, fulls.low);
    high.prepend(values.high, shifts.high, fulls.high);
  }
  low.store(states, lane);
  high.store(states, lane + kVectorLanes);
  store_as_words(head_bits, states.head_bits, lane);
  if constexpr (kClosing) {
    store_as_words(dropped, states.dropped, lane);
    store_as_words(zero_rows, states.zero_rows, lane);
  }
}

template <bool kClosing>
HWY_NOINLINE void encode_tile(const CodeTile& tile, RowSpan span, LaneStates& states,
                              Leavers& leavers) {
  for (size_t lane = 0; lane < states.lanes; lane += kVectorBytes) {
    encode_column<kClosing>(tile, lane, span, states, leavers);
  }
}

HWY_NOINLINE inline uint8_t* push_tile(const Leavers& leavers, size_t rows, size_t lanes,
                                       uint8_t* top, const uint8_t* last_top) {
  const size_t stride = lanes / kVectorBytes;
  for (size_t row = rows; row-- > 0;) {
    // A push stores 8 words, but never more than its lanes and those before it in the row could
    // fill. So a row stays within the margin above `last_top`.
    if (top > last_top) return nullptr;
    if (lanes == kMinLanes) {
      top = leavers.push<kMinLanes>(row * stride, top);
      continue;
    }
    for (size_t i = row * stride; i != (row + 1) * stride; i += kGroupLanes / kVectorBytes) {
      top = leavers.push<kGroupLanes>(i, top);
    }
  }
  return top;
}

inline uint8_t* encode_kernel(const EncodeTable& table, const uint8_t* content, RowSpan span,
                              LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  const CodewordLookup look_up = choose_codeword_lookup(table);
  const auto encode = span.closing() ? encode_tile<true> : encode_tile<false>;
  const size_t lanes = states.lanes;
  const size_t tile_rows = kTileSize / lanes;
  CodeTile tile;
  Leavers leavers;
  while (span.rows != 0 && top != nullptr) {
    const size_t rows = std::min(span.rows, tile_rows);
    span.rows -= rows;
    look_up(table, {content + span.rows * lanes, rows * lanes}, lanes, tile);
    encode(tile, {rows, span.rows_after}, states, leavers);
    top = push_tile(leavers, rows, lanes, top, last_top);
    span.rows_after += rows;
  }
  return top;
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
