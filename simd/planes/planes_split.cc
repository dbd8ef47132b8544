#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/planes/planes_common.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/planes_split.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T, Recoding kRecoding>
struct Split {
  static constexpr size_t kWidth = sizeof(T);

  static HWY_INLINE void one_element(const uint8_t* elements, const uint8_t* earlier,
                                     const MutablePlanes& planes, size_t index) {
    T value = load_le<T>(elements + index * kWidth);
    if constexpr (kRecoding == Recoding::kMoveSign) value = rotate_top_16_bits(value, 1);
    if constexpr (kRecoding == Recoding::kDelta) {
      value = fold_residual(static_cast<T>(value - load_le<T>(earlier + index * kWidth)));
    }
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

  // Each round moves the even bytes to the front and the odd ones to the back.
  template <size_t kWays>
  static HWY_INLINE void deinterleave(Vectors& v) {
    if constexpr (kWays > 1) {
      Vectors out;
      for (size_t k = 0; k < kWidth / 2; ++k) {
        out[k] = hn::ConcatEven(D(), v[2 * k + 1], v[2 * k]);
        out[kWidth / 2 + k] = hn::ConcatOdd(D(), v[2 * k + 1], v[2 * k]);
      }
      for (size_t k = 0; k < kWidth; ++k) v[k] = out[k];
      deinterleave<kWays / 2>(v);
    }
  }

  static HWY_INLINE void one_step(const uint8_t* elements, const uint8_t* earlier,
                                  const MutablePlanes& planes, size_t index) {
    const D d;
    Vectors v;
    for (size_t k = 0; k < kWidth; ++k) {
      const size_t offset = index * kWidth + k * kStep;
      v[k] = hn::LoadU(d, elements + offset);
      if constexpr (kRecoding == Recoding::kDelta) {
        const hn::Repartition<T, D> wide;
        const auto before = hn::BitCast(wide, hn::LoadU(d, earlier + offset));
        v[k] = hn::BitCast(d, hn::Sub(hn::BitCast(wide, v[k]), before));
      }
    }
    deinterleave<kWidth>(v);
    const V top = v[kWidth - 1];
    if constexpr (kRecoding == Recoding::kMoveSign) {
      const V second = v[kWidth - 2];
      v[kWidth - 1] = hn::Sub(hn::Add(top, top), top_bits(second));
      v[kWidth - 2] = hn::Sub(hn::Add(second, second), top_bits(top));
    }
    if constexpr (kRecoding == Recoding::kDelta) {
      for (size_t k = 0; k + 1 < kWidth; ++k) v[k] = hn::Xor(v[k], top_bits(top));
    }
    for (size_t k = 0; k < kWidth; ++k) hn::StoreU(v[k], d, planes[k] + index);
  }
#endif

  // `planes` is a copy, so that byte stores cannot alias its pointers.
  static void run(const uint8_t* elements, const uint8_t* earlier, MutablePlanes planes,
                  size_t count) {
#if !HFL_TARGET_IS_SCALAR
    if (count >= kStep) {
      const size_t last = count - kStep;
      for (size_t i = 0; i < last; i += kStep) one_step(elements, earlier, planes, i);
      one_step(elements, earlier, planes, last);  // may overlap the step before
      return;
    }
#endif
    for (size_t i = 0; i < count; ++i) one_element(elements, earlier, planes, i);
  }
};

void split_kernel(Bytes elements, const uint8_t* earlier, ElementFormat format,
                  const MutablePlanes& planes) {
  run_for_format<Split>(format, elements.data(), earlier, planes, elements.size() / format.width);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(split_kernel);

void split_picked(Bytes elements, const uint8_t* earlier, ElementFormat format,
                  const MutablePlanes& planes) {
  HFL_DISPATCH(split_kernel)(elements, earlier, format, planes);
}

void split_planes(Bytes elements, ElementFormat format, const MutablePlanes& planes) {
  static constexpr std::array<uint8_t, UINT8_MAX * kMaxElementWidth> kZeros{};
  const size_t front = std::min(format.lag(), elements.size());
  MutablePlanes rest = planes;
  if (front != 0) {
    split_picked(elements.first(front), kZeros.data(), format, planes);
    for (size_t k = 0; k < format.width; ++k) rest[k] += front / format.width;
  }
  split_picked(elements.subspan(front), elements.data(), format, rest);
}

}  // namespace hufflane::simd
#endif
