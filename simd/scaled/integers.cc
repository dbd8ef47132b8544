#include "simd/scaled/integers.h"

#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/scaled/integers.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/scaled/numbers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

template <class T>
IntegerRange range_of(Bytes integers) {
  T least = load_le<T>(integers.data());
  T most = least;
  size_t at = 0;
#if !HFL_TARGET_IS_SCALAR
  const hn::ScalableTag<T> d;
  constexpr size_t kVector = hn::MaxLanes(d) * sizeof(T);
  auto lows = hn::Set(d, least);
  auto highs = lows;
  for (; at + 2 * kVector <= integers.size(); at += 2 * kVector) {
    const auto first = load_widened<T>(d, &integers[at]);
    const auto second = load_widened<T>(d, &integers[at + kVector]);
    lows = hn::Min(lows, hn::Min(first, second));
    highs = hn::Max(highs, hn::Max(first, second));
  }
  std::array<T, hn::MaxLanes(d)> lanes;
  hn::StoreU(lows, d, lanes.data());
  for (const T lane : lanes) least = std::min(least, lane);
  hn::StoreU(highs, d, lanes.data());
  for (const T lane : lanes) most = std::max(most, lane);
#endif
  for (; at < integers.size(); at += sizeof(T)) {
    least = std::min(least, load_le<T>(&integers[at]));
    most = std::max(most, load_le<T>(&integers[at]));
  }
  return {least, most};
}

// Each step stores no further than it has loaded.
template <class T, class Narrow>
void narrow_to(MutableBytes integers, uint64_t least) {
  if constexpr (sizeof(Narrow) <= sizeof(T)) {
    const size_t count = integers.size() / sizeof(T);
    uint8_t* const data = integers.data();
    size_t i = 0;
#if !HFL_TARGET_IS_SCALAR
    const hn::ScalableTag<T> d;
    const auto offset = hn::Set(d, static_cast<T>(least));
    for (; i + hn::MaxLanes(d) <= count; i += hn::MaxLanes(d)) {
      store_narrowed<Narrow>(hn::Sub(load_widened<T>(d, data + i * sizeof(T)), offset), d,
                             data + i * sizeof(Narrow));
    }
#endif
    for (; i < count; ++i) {
      store_le(data + i * sizeof(Narrow),
               static_cast<Narrow>(load_le<T>(data + i * sizeof(T)) - least));
    }
  }
}

}  // namespace

IntegerRange range_kernel(Bytes integers, size_t width) {
  return with_unsigned(width, [&](auto zero) { return range_of<decltype(zero)>(integers); });
}

void narrow_kernel(MutableBytes integers, size_t width, uint64_t least, size_t new_width) {
  with_unsigned(width, [&](auto wide) {
    with_unsigned(new_width, [&](auto narrow) {
      narrow_to<decltype(wide), decltype(narrow)>(integers, least);
    });
  });
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(range_kernel);
HWY_EXPORT(narrow_kernel);

IntegerRange integer_range(Bytes integers, size_t width) {
  HFL_ASSERT(!integers.empty() && integers.size() % width == 0);
  return HFL_DISPATCH(range_kernel)(integers, width);
}

void narrow_integers(MutableBytes integers, size_t width, uint64_t least, size_t new_width) {
  HFL_ASSERT(integers.size() % width == 0 && new_width <= width);
  HFL_DISPATCH(narrow_kernel)(integers, width, least, new_width);
}

}  // namespace hufflane::simd
#endif
