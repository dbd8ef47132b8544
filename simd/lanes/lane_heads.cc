// The fields of four lanes are packed or spread with one operation.
#include "simd/lanes/lane_heads.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/lanes/lane_heads.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/ops/bit_select-inl.h"
#include "simd/ops/field_stream.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

namespace {

constexpr uint64_t kEachLane = 0x0001000100010001;
constexpr int kHeadBitsWidth = 4;
constexpr int kMaxZeroRowsWidth = 5;
constexpr uint16_t kLeastZeroRows = 1;

HWY_INLINE uint64_t four_lanes(const LaneStates::Words& words, size_t lane) {
  return load_le<uint64_t>(reinterpret_cast<const uint8_t*>(&words[lane]));
}

HWY_INLINE void set_four_lanes(LaneStates::Words& words, size_t lane, uint64_t values) {
  store_le(reinterpret_cast<uint8_t*>(&words[lane]), values);
}

// Four fields of up to 15 bits, one in each word of a 64-bit number.
struct FourFields {
  uint64_t widths;
  uint64_t mask;

  [[nodiscard]] HWY_INLINE int bits() const { return static_cast<int>(widths * kEachLane >> 48); }

  [[nodiscard]] HWY_INLINE uint64_t pack(uint64_t fields) const {
    if (has_fast_bit_select()) return extract_bits(fields, mask);
    uint64_t packed = 0;
    for (int at = 48; at >= 0; at -= 16) {
      packed = packed << (widths >> at & 63) | ((fields & mask) >> at & 0xFFFF);
    }
    return packed;
  }

  [[nodiscard]] HWY_INLINE uint64_t unpack(uint64_t packed) const {
    if (has_fast_bit_select()) return deposit_bits(packed, mask);
    uint64_t fields = 0;
    for (int at = 0; at < 64; at += 16) {
      fields |= (packed & 0xFFFF) << at;
      packed >>= widths >> at & 63;
    }
    return fields & mask;
  }
};

HWY_INLINE FourFields equal_fields(int width) {
  return {kEachLane * width, kEachLane * ((1 << width) - 1)};
}

// The bits of each head that belong to the string. Returns the size of all heads in bytes.
HWY_INLINE size_t fill_head_masks(const LaneStates& states, LaneStates::Words& masks) {
  uint16_t bits = 0;
  for (size_t group = 0; group < states.lanes; group += kMinLanes) {
    for (size_t lane = group; lane < group + kMinLanes; ++lane) {
      masks[lane] = static_cast<uint16_t>((1 << states.head_bits[lane]) - 1);
      bits += states.head_bits[lane];
    }
  }
  return divide_up(bits, 8);
}

}  // namespace

std::optional<size_t> write_heads_kernel(const LaneStates& states, MutableBytes out) {
  const size_t lanes = states.lanes;
  uint16_t least = kClosingRows;
  uint16_t most = 0;
  for (size_t lane = 0; lane < lanes; ++lane) {
    least = std::min(least, states.zero_rows[lane]);
    most = std::max(most, states.zero_rows[lane]);
  }
  HFL_ASSERT(least >= kLeastZeroRows && most <= kClosingRows);
  const auto width = static_cast<int>(std::bit_width(static_cast<unsigned>(most - least)));
  LaneStates::Words masks;
  const size_t head_bytes = fill_head_masks(states, masks);

  // A lane takes at most 15 + 4 + 5 bits, which leaves room for the writers to overshoot.
  std::array<uint8_t, 4 * kMaxLanes> packed;
  FieldWriter heads(packed.data());
  for (size_t lane = 0; lane < lanes; lane += 4) {
    const FourFields four{four_lanes(states.head_bits, lane), four_lanes(masks, lane)};
    heads.put(four.pack(four_lanes(states.head, lane)), four.bits());
  }
  heads.finish();
  FieldWriter fields(&packed[head_bytes]);
  const int field_width = kHeadBitsWidth + width;
  const FourFields four_fields = equal_fields(field_width);
  for (size_t lane = 0; lane < lanes; lane += 4) {
    const uint64_t zero_rows = four_lanes(states.zero_rows, lane) - least * kEachLane;
    const uint64_t field = zero_rows << kHeadBitsWidth | four_lanes(states.head_bits, lane);
    fields.put(four_fields.pack(field), 4 * field_width);
  }
  fields.put((least - kLeastZeroRows) | width << kMaxZeroRowsWidth, 8);
  const size_t size = head_bytes + fields.finish();
  if (size > out.size()) return std::nullopt;
  copy_bytes({packed.data(), size}, out.data());
  return size;
}

std::optional<size_t> read_heads_kernel(Bytes in, LaneStates& states) {
  const size_t lanes = states.lanes;
  if (in.empty()) return std::nullopt;
  const uint64_t least = (in.back() & ((1 << kMaxZeroRowsWidth) - 1)) + kLeastZeroRows;
  const int width = in.back() >> kMaxZeroRowsWidth;
  const int field_width = kHeadBitsWidth + width;
  const size_t field_bytes = lanes * field_width / 8 + 1;
  if (width > kMaxZeroRowsWidth || field_bytes > in.size()) return std::nullopt;

  FieldReader fields(in.last(field_bytes));
  const FourFields four_fields = equal_fields(field_width);
  uint64_t seen = 0;
  for (size_t lane = 0; lane < lanes; lane += 4) {
    const uint64_t field = four_fields.unpack(fields.take_unmasked(4 * field_width));
    const uint64_t head_bits = field & (kEachLane * kMaxHeadBits);
    const uint64_t zero_rows = ((field ^ head_bits) >> kHeadBitsWidth) + least * kEachLane;
    set_four_lanes(states.head_bits, lane, head_bits);
    set_four_lanes(states.zero_rows, lane, zero_rows);
    seen |= zero_rows - kEachLane;
  }
  // Each count less one is below 2 * kClosingRows, so one bit tells whether it is too large.
  static_assert(std::has_single_bit(kClosingRows));
  if ((seen & (kEachLane * kClosingRows)) != 0) return std::nullopt;

  LaneStates::Words masks;
  const size_t size = fill_head_masks(states, masks) + field_bytes;
  if (size > in.size()) return std::nullopt;
  FieldReader heads(in.last(size));
  for (size_t lane = 0; lane < lanes; lane += 4) {
    const FourFields four{four_lanes(states.head_bits, lane), four_lanes(masks, lane)};
    set_four_lanes(states.head, lane, four.unpack(heads.take_unmasked(four.bits())));
  }
  if (!heads.finish()) return std::nullopt;
  return size;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(write_heads_kernel);
HWY_EXPORT(read_heads_kernel);

std::optional<size_t> write_lane_heads(const LaneStates& states, MutableBytes out) {
  return HFL_DISPATCH(write_heads_kernel)(states, out);
}

std::optional<size_t> read_lane_heads(Bytes in, LaneStates& states) {
  return HFL_DISPATCH(read_heads_kernel)(in, states);
}

}  // namespace hufflane::simd
#endif
