// The residuals of scattered runs, and a quick guess at their size.
#include "simd/planes/residuals.h"

#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/planes/planes_common.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/residuals.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/planes/tap_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

template <class T>
struct Residuals {
  template <size_t kTaps, bool kNative>
  static void each_run(const ElementFormat& format, Bytes elements,
                       std::span<const uint32_t> firsts, size_t count, uint8_t* out) {
    const TapSum<T, kTaps, kNative> sum(format);
    for (const size_t first : firsts) {
      sum.run(elements, first, first + count, out);
      out += count * sizeof(T);
    }
  }

  template <bool kNative>
  static constexpr std::array kByDeltas = {each_run<1, kNative>, each_run<2, kNative>,
                                           each_run<4, kNative>, each_run<8, kNative>};

  static void run(const ElementFormat& format, Bytes elements, std::span<const uint32_t> firsts,
                  size_t count, uint8_t* out) {
    const auto& loops = format.is_native() ? kByDeltas<true> : kByDeltas<sizeof(T) == 1>;
    loops[format.delta_count()](format, elements, firsts, count, out);
  }
};

// A byte b other than 0 costs about log2(b + 1) + 1.4 bits, which makes noise cost 8. That is the
// greater of two entries: one for b capped at 15, one for its top four bits.
alignas(16) constexpr std::array<uint8_t, 16> kSmallCosts = {0,  10, 12, 14, 15, 16, 17, 18,
                                                             18, 19, 19, 20, 20, 21, 21, 22};
alignas(16) constexpr std::array<uint8_t, 16> kLargeCosts = {0,  24, 27, 29, 30, 31, 32, 33,
                                                             34, 35, 35, 36, 36, 37, 37, 37};

}  // namespace

void residuals_kernel(Bytes elements, const ElementFormat& format, std::span<const uint32_t> firsts,
                      size_t count, uint8_t* out) {
  run_for_width<Residuals>(format, elements, firsts, count, out);
}

size_t magnitude_kernel(Bytes residuals) {
  size_t cost = 0;
  size_t at = 0;
#if !HFL_TARGET_IS_SCALAR
  const hn::ScalableTag<uint8_t> d;
  const hn::ScalableTag<uint64_t> d64;
  auto sums = hn::Zero(d64);
  for (; at + hn::Lanes(d) <= residuals.size(); at += hn::Lanes(d)) {
    const auto bytes = hn::LoadU(d, &residuals[at]);
    const auto small =
        hn::TableLookupBytes(hn::LoadDup128(d, kSmallCosts.data()), hn::Min(bytes, hn::Set(d, 15)));
    const auto large =
        hn::TableLookupBytes(hn::LoadDup128(d, kLargeCosts.data()), hn::ShiftRight<4>(bytes));
    sums = hn::Add(sums, hn::SumsOf8(hn::Max(small, large)));
  }
  cost = hn::GetLane(hn::SumOfLanes(d64, sums));
#endif
  for (const uint8_t byte : residuals.subspan(at)) {
    cost += byte < 16 ? kSmallCosts[byte] : kLargeCosts[byte >> 4];
  }
  return cost;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(residuals_kernel);
HWY_EXPORT(magnitude_kernel);

void take_residuals(Bytes elements, const ElementFormat& format, std::span<const uint32_t> firsts,
                    size_t count, uint8_t* out) {
  HFL_ASSERT(count * format.lane_width() <= kElementTileSize);
  HFL_ASSERT(std::ranges::all_of(
      firsts, [&](size_t first) { return (first + count) * format.width <= elements.size(); }));
  HFL_DISPATCH(residuals_kernel)(elements, format, firsts, count, out);
}

size_t magnitude_cost(Bytes residuals) { return HFL_DISPATCH(magnitude_kernel)(residuals); }

}  // namespace hufflane::simd
#endif
