#include "simd/lanes/lanes.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/lanes/lanes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>

#include "simd/ops/assert.h"

// Each target gets encode_kernel and decode_kernel from one of these.
#include "simd/lanes/avx2_neon_decode-inl.h"
#include "simd/lanes/avx2_neon_encode-inl.h"
#include "simd/lanes/avx512-inl.h"
#include "simd/lanes/scalar-inl.h"

#if HWY_ONCE
namespace hufflane::simd {

namespace {

bool suits_kernels(RowSpan span, const LaneStates& states) {
  const size_t lanes = states.lanes;
  return std::has_single_bit(lanes) && lanes >= kMinLanes && lanes <= kMaxLanes &&
         (!span.closing() || span.rows + span.rows_after <= kClosingRows) &&
         *std::max_element(states.head_bits.begin(), states.head_bits.begin() + lanes) <=
             kMaxHeadBits;
}

bool all_have_codewords(const EncodeTable& table, Bytes content) {
  return std::ranges::all_of(content, [&](uint8_t symbol) { return table.length[symbol] != 0; });
}

}  // namespace

HWY_EXPORT(encode_kernel);
HWY_EXPORT(decode_kernel);

uint8_t* encode_rows(const EncodeTable& table, const uint8_t* content, RowSpan span,
                     LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  HFL_ASSERT(suits_kernels(span, states));
  HFL_ASSERT(all_have_codewords(table, {content, span.rows * states.lanes}));
  return HFL_DISPATCH(encode_kernel)(table, content, span, states, top, last_top);
}

const uint8_t* decode_rows(const DecodeTable& table, uint8_t* content, RowSpan span,
                           LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  HFL_ASSERT(suits_kernels(span, states));
  HFL_ASSERT(top >= bottom && (top - bottom) % 2 == 0);
  return HFL_DISPATCH(decode_kernel)(table, content, span, states, top, bottom);
}

}  // namespace hufflane::simd
#endif
