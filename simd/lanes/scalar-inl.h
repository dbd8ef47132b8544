// The lane kernels in plain C++, one lane at a time and without unpredictable branches.
#if defined(HUFFLANE_SIMD_LANES_SCALAR_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_SCALAR_INL_H_
#undef HUFFLANE_SIMD_LANES_SCALAR_INL_H_
#else
#define HUFFLANE_SIMD_LANES_SCALAR_INL_H_
#endif

#include <hwy/highway.h>

#include "simd/lanes/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_SCALAR

// A lane's string as one number, `bits` long, and the place of its byte in a row.
struct ScalarLane {
  uint64_t string;
  uint32_t bits;  // 32 to 47 between rows
  uint32_t position;
};

using ScalarLanes = std::array<ScalarLane, kMaxLanes>;

HWY_INLINE void load_lanes(const LaneStates& states, ScalarLanes& lanes) {
  for (size_t i = 0; i < states.lanes; ++i) {
    lanes[i] = {uint64_t{states.head[i]} << 32 | uint64_t{states.first[i]} << 16 | states.second[i],
                32U + states.head_bits[i], static_cast<uint32_t>(lane_position(i, states.lanes))};
  }
}

HWY_INLINE void store_lanes(const ScalarLanes& lanes, LaneStates& states) {
  for (size_t i = 0; i < states.lanes; ++i) {
    const uint64_t string = lanes[i].string & ((uint64_t{1} << lanes[i].bits) - 1);
    states.head[i] = static_cast<uint16_t>(string >> 32);
    states.first[i] = static_cast<uint16_t>(string >> 16);
    states.second[i] = static_cast<uint16_t>(string);
    states.head_bits[i] = static_cast<uint16_t>(lanes[i].bits - 32);
  }
}

template <bool kClosing>
uint8_t* encode_scalar(const EncodeTable& table, const uint8_t* content, RowSpan span,
                       LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  const size_t count = states.lanes;
  ScalarLanes lanes;
  load_lanes(states, lanes);
  for (size_t row = span.rows; row-- > 0;) {
    if (top > last_top) return nullptr;
    const auto rows_left = static_cast<uint16_t>(span.rows_after + span.rows - row);
    for (size_t i = 0; i < count; ++i) {
      ScalarLane& lane = lanes[i];
      const uint8_t symbol = content[row * count + lane.position];
      const uint64_t string = uint64_t{table.value[symbol]} << lane.bits | lane.string;
      const uint32_t bits = lane.bits + table.length[symbol];
      // From 32 to 62, so bit 4 tells whether there is a word more than the two.
      const uint32_t flushed = bits & kWordBits;
      lane.string = string >> flushed;
      lane.bits = bits - flushed;
      store_le(top, static_cast<uint16_t>(string));
      if (kClosing && states.dropped[i] < kWordsAhead) {
        if (flushed == 0) continue;
        ++states.dropped[i];
        states.zero_rows[i] = rows_left;
      } else {
        top += flushed / 8;
      }
    }
  }
  store_lanes(lanes, states);
  return top;
}

template <bool kGeneral>
const uint8_t* decode_scalar(const DecodeTable& table, uint8_t* content, RowSpan span,
                             LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  const size_t count = states.lanes;
  ScalarLanes lanes;
  load_lanes(states, lanes);
  for (size_t row = 0; row < span.rows; ++row) {
    const size_t rows_left = span.rows_after + span.rows - row;
    for (size_t i = count; i-- > 0;) {
      ScalarLane& lane = lanes[i];
      const uint64_t string = lane.string;
      const auto window = static_cast<uint16_t>(string >> (lane.bits - 16));
      const uint32_t length =
          kGeneral ? table.length_of(window) : table.bucket_length[window >> (16 - kBucketBits)];
      const uint32_t bits = lane.bits - length;
      // From 17 to 46, so bit 4 tells whether it is below 32.
      const uint32_t refill = bits & kWordBits;
      const uint32_t taken = kGeneral && rows_left <= states.zero_rows[i] ? 0 : refill;
      top -= taken / 8;
      lane.string = string << refill | (load_le<uint16_t>(top) & ((1U << taken) - 1));
      lane.bits = bits + refill;
      content[row * count + lane.position] = table.symbol_of(window, length);
    }
    if (top < bottom) return nullptr;
  }
  store_lanes(lanes, states);
  return top;
}

inline uint8_t* encode_kernel(const EncodeTable& table, const uint8_t* content, RowSpan span,
                              LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  const auto encode = span.closing() ? encode_scalar<true> : encode_scalar<false>;
  return encode(table, content, span, states, top, last_top);
}

inline const uint8_t* decode_kernel(const DecodeTable& table, uint8_t* content, RowSpan span,
                                    LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  const bool general = span.closing() || table.limit_count != 0;
  const auto decode = general ? decode_scalar<true> : decode_scalar<false>;
  return decode(table, content, span, states, top, bottom);
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
