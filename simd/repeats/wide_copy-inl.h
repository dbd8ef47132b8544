// Copies and comparisons of a fixed width, in the widest vectors up to 32 bytes. Wider ones would
// cross a cache line at nearly every unaligned access.
#if defined(HUFFLANE_SIMD_REPEATS_WIDE_COPY_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_REPEATS_WIDE_COPY_INL_H_
#undef HUFFLANE_SIMD_REPEATS_WIDE_COPY_INL_H_
#else
#define HUFFLANE_SIMD_REPEATS_WIDE_COPY_INL_H_
#endif

#include <hwy/highway.h>

#include "simd/ops/bytes.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Loads all before it stores any, so the two sides may overlap.
template <size_t kSize>
HWY_INLINE void move_bytes(const uint8_t* from, uint8_t* to) {
#if HFL_TARGET_IS_SCALAR
  std::array<uint8_t, kSize> bytes;
  std::memcpy(bytes.data(), from, kSize);
  std::memcpy(to, bytes.data(), kSize);
#else
  const hn::CappedTag<uint8_t, HWY_MIN(kSize, 32)> d;
  constexpr size_t kStep = hn::MaxLanes(d);
  hn::Vec<decltype(d)> vectors[kSize / kStep];
  HWY_UNROLL(4)
  for (size_t i = 0; i < kSize / kStep; ++i) vectors[i] = hn::LoadU(d, from + i * kStep);
  HWY_UNROLL(4)
  for (size_t i = 0; i < kSize / kStep; ++i) hn::StoreU(vectors[i], d, to + i * kStep);
#endif
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
