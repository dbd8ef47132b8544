#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/planes/planes_common.h"
#include "simd/planes/residuals.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/planes_split.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/ops/interleave-inl.h"
#include "simd/planes/tap_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T, Recoding kRecoding>
struct Split {
  static constexpr size_t kWidth = sizeof(T);

  static HWY_INLINE void one_element(const uint8_t* elements, const MutablePlanes& planes,
                                     size_t index) {
    T value = load_le<T>(elements + index * kWidth);
    if constexpr (kRecoding == Recoding::kMoveSign) value = rotate_top_16_bits(value, 1);
    if constexpr (kRecoding == Recoding::kFold) value = fold_residual(value);
    for (size_t k = 0; k < kWidth; ++k) planes[k][index] = static_cast<uint8_t>(value >> (8 * k));
  }

#if !HFL_TARGET_IS_SCALAR
  using D = hn::ScalableTag<uint8_t>;
  using V = hn::Vec<D>;
  using Vectors = V[kWidth];  // GCC cannot construct a std::array of NEON vectors
  static constexpr size_t kStep = hn::MaxLanes(D());

  // 0xFF where the top bit is set.
  static HWY_INLINE V top_bits(V bytes) {
    return hn::BitCast(D(), hn::BroadcastSignBit(hn::BitCast(hn::RebindToSigned<D>(), bytes)));
  }

  static HWY_INLINE void one_step(const uint8_t* elements, const MutablePlanes& planes,
                                  size_t index) {
    const D d;
    Vectors v;
    load_deinterleaved(elements + index * kWidth, v);
    const V top = v[kWidth - 1];
    if constexpr (kRecoding == Recoding::kMoveSign) {
      const V second = v[kWidth - 2];
      v[kWidth - 1] = hn::Sub(hn::Add(top, top), top_bits(second));
      v[kWidth - 2] = hn::Sub(hn::Add(second, second), top_bits(top));
    }
    if constexpr (kRecoding == Recoding::kFold) {
      for (size_t k = 0; k + 1 < kWidth; ++k) v[k] = hn::Xor(v[k], top_bits(top));
    }
    for (size_t k = 0; k < kWidth; ++k) hn::StoreU(v[k], d, planes[k] + index);
  }
#endif

  // `planes` is a copy, so that byte stores cannot alias its pointers.
  static void run(const uint8_t* elements, MutablePlanes planes, size_t count) {
#if !HFL_TARGET_IS_SCALAR
    if (count >= kStep) {
      const size_t last = count - kStep;
      for (size_t i = 0; i < last; i += kStep) one_step(elements, planes, i);
      one_step(elements, planes, last);  // may overlap the step before
      return;
    }
#endif
    for (size_t i = 0; i < count; ++i) one_element(elements, planes, i);
  }
};

// A zigzag is already part of the residuals.
template <class T>
struct SplitByRecoding {
  static void run(const ElementFormat& format, Bytes lanes, const MutablePlanes& planes) {
    const size_t count = lanes.size() / sizeof(T);
    if constexpr (sizeof(T) > 1) {
      if (format.recoding == Recoding::kMoveSign) {
        return Split<T, Recoding::kMoveSign>::run(lanes.data(), planes, count);
      }
      if (format.recoding == Recoding::kFold) {
        return Split<T, Recoding::kFold>::run(lanes.data(), planes, count);
      }
    }
    Split<T, Recoding::kNone>::run(lanes.data(), planes, count);
  }
};

#if !HFL_TARGET_IS_SCALAR
template <class T>
struct SplitWithDeltas {
  template <size_t kTaps>
  static void split(const ElementFormat& format, Bytes elements, const MutablePlanes& planes) {
    TapSum<T, kTaps, true>(format).split(elements.data(), elements.size() / sizeof(T), planes);
  }

  static void run(const ElementFormat& format, Bytes elements, const MutablePlanes& planes) {
    if constexpr (sizeof(T) > 1) {
      if (format.delta_count() == 1) return split<2>(format, elements, planes);
      if (format.delta_count() == 2) return split<4>(format, elements, planes);
      split<8>(format, elements, planes);
    }
  }
};
#endif

// Splits a whole tile in one pass, if its format allows. All that its deltas reach lies before it.
bool split_tile_kernel([[maybe_unused]] Bytes tile, [[maybe_unused]] const ElementFormat& format,
                       [[maybe_unused]] const MutablePlanes& planes) {
#if HFL_TARGET_IS_SCALAR
  return false;
#else
  const bool zigzags = format.recoding == Recoding::kZigzag && format.reach() != 0;
  if (!zigzags || !format.is_native() || format.width == 1) return false;
  run_for_width<SplitWithDeltas>(format, tile, planes);
  return true;
#endif
}

void split_kernel(Bytes lanes, const ElementFormat& format, const MutablePlanes& planes) {
  run_for_width<SplitByRecoding>(format, lanes, planes);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(split_kernel);
HWY_EXPORT(split_tile_kernel);

void split_residuals(Bytes residuals, const ElementFormat& format, const MutablePlanes& planes) {
  if (format.width != 3) return HFL_DISPATCH(split_kernel)(residuals, format, planes);
  // The unused lowest bytes go to a plane too, but first, so that the next one overwrites them.
  HFL_DISPATCH(split_kernel)(residuals, format, {planes[0], planes[0], planes[1], planes[2]});
}

void split_planes(Bytes elements, const ElementFormat& format, const MutablePlanes& planes) {
  HFL_ASSERT(elements.size() % format.width == 0);
  if (format.is_native() && format.reach() == 0) return split_residuals(elements, format, planes);
  alignas(64) std::array<uint8_t, kElementTileSize> tile;
  const size_t count = elements.size() / format.width;
  const auto tile_count = static_cast<uint32_t>(tile.size() / format.lane_width());
  MutablePlanes rest = planes;
  for (uint32_t first = 0; first < count; first += tile_count) {
    const size_t taken = std::min<size_t>(tile_count, count - first);
    for (size_t k = 0; k < format.width; ++k) rest[k] = planes[k] + first;
    if (first >= format.reach() && taken == tile_count &&
        HFL_DISPATCH(split_tile_kernel)(
            elements.subspan(size_t{first} * format.width, taken * format.width), format, rest)) {
      continue;
    }
    take_residuals(elements, format, {&first, 1}, taken, format.width == 1 ? rest[0] : tile.data());
    if (format.width > 1) split_residuals({tile.data(), taken * format.lane_width()}, format, rest);
  }
}

}  // namespace hufflane::simd
#endif
