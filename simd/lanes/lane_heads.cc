// The fields of four lanes are packed or spread with one operation.
#include "simd/lanes/lane_heads.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/lanes/lane_heads.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>

#include "simd/ops/bit_select-inl.h"
#include "simd/ops/field_stream.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

namespace {

constexpr uint64_t kEachLane = 0x0001000100010001;
constexpr int kHeadBitsWidth = 4;
constexpr int kMaxQuietWidth = 5;
constexpr uint16_t kLeastQuiet = 1;

HWY_INLINE uint64_t four_lanes(const LaneStates::Words& words, size_t lane) {
  return load_le<uint64_t>(reinterpret_cast<const uint8_t*>(&words[lane]));
}

HWY_INLINE void set_four_lanes(LaneStates::Words& words, size_t lane, uint64_t values) {
  store_le(reinterpret_cast<uint8_t*>(&words[lane]), values);
}

// The bits of each head that belong to the string.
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
    least = std::min(least, states.quiet[lane]);
    most = std::max(most, states.quiet[lane]);
  }
  const auto width = static_cast<int>(std::bit_width(static_cast<unsigned>(most - least)));
  LaneStates::Words masks;
  const size_t head_bytes = fill_head_masks(states, masks);

  std::array<uint8_t, 4 * kMaxLanes> packed;
  FieldWriter heads(packed.data());
  for (size_t lane = 0; lane < lanes; lane += 4) {
    const uint64_t mask = four_lanes(masks, lane);
    heads.put(extract_bits(four_lanes(states.head, lane), mask), std::popcount(mask));
  }
  heads.finish();
  FieldWriter fields(&packed[head_bytes]);
  const int field_width = kHeadBitsWidth + width;
  const uint64_t field_mask = kEachLane * ((1 << field_width) - 1);
  for (size_t lane = 0; lane < lanes; lane += 4) {
    const uint64_t quiet = four_lanes(states.quiet, lane) - least * kEachLane;
    const uint64_t field = quiet << kHeadBitsWidth | four_lanes(states.head_bits, lane);
    fields.put(extract_bits(field, field_mask), 4 * field_width);
  }
  fields.put((least - kLeastQuiet) | width << kMaxQuietWidth, 8);
  const size_t size = head_bytes + fields.finish();
  if (size > out.size()) return std::nullopt;
  copy_bytes({packed.data(), size}, out.data());
  return size;
}

std::optional<size_t> read_heads_kernel(Bytes in, LaneStates& states) {
  const size_t lanes = states.lanes;
  if (in.empty()) return std::nullopt;
  const uint64_t least = (in.back() & ((1 << kMaxQuietWidth) - 1)) + kLeastQuiet;
  const int width = in.back() >> kMaxQuietWidth;
  const int field_width = kHeadBitsWidth + width;
  const size_t field_bytes = lanes * field_width / 8 + 1;
  if (width > kMaxQuietWidth || field_bytes > in.size()) return std::nullopt;

  FieldReader fields(in.last(field_bytes));
  const uint64_t field_mask = kEachLane * ((1 << field_width) - 1);
  uint64_t seen = 0;
  for (size_t lane = 0; lane < lanes; lane += 4) {
    const uint64_t field = deposit_bits(fields.take_unmasked(4 * field_width), field_mask);
    const uint64_t head_bits = field & (kEachLane * 15);
    const uint64_t quiet = ((field ^ head_bits) >> kHeadBitsWidth) + least * kEachLane;
    set_four_lanes(states.head_bits, lane, head_bits);
    set_four_lanes(states.quiet, lane, quiet);
    seen |= quiet - kEachLane;
  }
  static_assert(std::has_single_bit(kClosingRows));
  if ((seen & (kEachLane * kClosingRows)) != 0) return std::nullopt;

  LaneStates::Words masks;
  const size_t size = fill_head_masks(states, masks) + field_bytes;
  if (size > in.size()) return std::nullopt;
  FieldReader heads(in.last(size));
  for (size_t lane = 0; lane < lanes; lane += 4) {
    const uint64_t mask = four_lanes(masks, lane);
    set_four_lanes(states.head, lane, deposit_bits(heads.take_unmasked(std::popcount(mask)), mask));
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
