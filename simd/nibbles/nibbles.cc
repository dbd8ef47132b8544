#include "simd/nibbles/nibbles.h"

#include "simd/target/dispatch.h"

#include "simd/ops/assert.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/nibbles/nibbles.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/ops/interleave-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// Both directions are one exchange: of the high nibble of `first` and the low one of `second`.
HWY_INLINE void exchange(uint8_t& first, uint8_t& second) {
  const auto difference = static_cast<uint8_t>((first >> 4 ^ second) & 15);
  first ^= static_cast<uint8_t>(difference << 4);
  second ^= difference;
}

#if !HFL_TARGET_IS_SCALAR
constexpr size_t kStep = hn::MaxLanes(ByteTag());

HWY_INLINE void exchange(ByteVector& first, ByteVector& second) {
  const hn::Repartition<uint16_t, ByteTag> words;
  const ByteVector lowered = hn::BitCast(ByteTag(), hn::ShiftRight<4>(hn::BitCast(words, first)));
  const ByteVector difference = (lowered ^ second) & hn::Set(ByteTag(), 15);
  first ^= hn::BitCast(ByteTag(), hn::ShiftLeft<4>(hn::BitCast(words, difference)));
  second ^= difference;
}
#endif

}  // namespace

void split_nibbles_kernel(Bytes pairs, uint8_t* highs, uint8_t* lows) {
  const size_t count = pairs.size() / 2;
  size_t i = 0;
#if !HFL_TARGET_IS_SCALAR
  for (; i + kStep <= count; i += kStep) {
    ByteVector v[2];
    load_deinterleaved(&pairs[2 * i], v);
    exchange(v[0], v[1]);
    hn::StoreU(v[0], ByteTag(), lows + i);
    hn::StoreU(v[1], ByteTag(), highs + i);
  }
#endif
  for (; i < count; ++i) {
    lows[i] = pairs[2 * i];
    highs[i] = pairs[2 * i + 1];
    exchange(lows[i], highs[i]);
  }
}

// Each step loads before it stores, and its stores end before the next highs.
void join_nibbles_kernel(const uint8_t* highs, const uint8_t* lows, MutableBytes pairs) {
  const size_t count = pairs.size() / 2;
  size_t i = 0;
#if !HFL_TARGET_IS_SCALAR
  for (; i + kStep <= count; i += kStep) {
    ByteVector v[2] = {hn::LoadU(ByteTag(), lows + i), hn::LoadU(ByteTag(), highs + i)};
    exchange(v[0], v[1]);
    interleave<1, 2>(v);
    store_interleaved(v, &pairs[2 * i]);
  }
#endif
  for (; i < count; ++i) {
    uint8_t first = lows[i];
    uint8_t second = highs[i];
    exchange(first, second);
    pairs[2 * i] = first;
    pairs[2 * i + 1] = second;
  }
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(split_nibbles_kernel);
HWY_EXPORT(join_nibbles_kernel);

void split_nibbles(Bytes pairs, uint8_t* highs, uint8_t* lows) {
  HFL_ASSERT(pairs.size() % 2 == 0);
  HFL_DISPATCH(split_nibbles_kernel)(pairs, highs, lows);
}

void join_nibbles(const uint8_t* highs, const uint8_t* lows, MutableBytes pairs) {
  HFL_ASSERT(pairs.size() % 2 == 0);
  HFL_DISPATCH(join_nibbles_kernel)(highs, lows, pairs);
}

}  // namespace hufflane::simd
#endif
