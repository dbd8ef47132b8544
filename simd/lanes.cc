#include "simd/lanes.h"

#include "simd/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/lanes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Each target gets encode_kernel and decode_kernel from one of these.
#include "simd/lanes_narrow_decode-inl.h"
#include "simd/lanes_narrow_encode-inl.h"
#include "simd/lanes_plain-inl.h"
#include "simd/lanes_wide-inl.h"

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(encode_kernel);
HWY_EXPORT(decode_kernel);

uint8_t* encode_rows(const EncodeTable& table, const uint8_t* content, RowRun run,
                     LaneStates& states, uint8_t* top, const uint8_t* last_top) {
  return HFL_DISPATCH(encode_kernel)(table, content, run, states, top, last_top);
}

const uint8_t* decode_rows(const DecodeTable& table, uint8_t* content, RowRun run,
                           LaneStates& states, const uint8_t* top, const uint8_t* bottom) {
  return HFL_DISPATCH(decode_kernel)(table, content, run, states, top, bottom);
}

}  // namespace hufflane::simd
#endif
