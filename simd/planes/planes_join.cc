#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/planes/planes_common.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/planes_join.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/planes/running_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T, Recoding kRecoding>
struct Join {
  static constexpr size_t kWidth = sizeof(T);
  // Residuals are summed in runs of this many elements, while the first-level cache holds them.
  static constexpr size_t kRun = 4096 / kWidth;

  static HWY_INLINE void one_element(const Planes& planes, uint8_t* elements, size_t index) {
    T value = 0;
    for (size_t k = 0; k < kWidth; ++k) value |= static_cast<T>(T{planes[k][index]} << (8 * k));
    if constexpr (kRecoding == Recoding::kMoveSign) value = rotate_top_16_bits(value, -1);
    if constexpr (kRecoding == Recoding::kDelta) value = fold_residual(value);
    store_le(elements + index * kWidth, value);
  }

#if !HFL_TARGET_IS_SCALAR
  using D = hn::ScalableTag<uint8_t>;
  using V = hn::Vec<D>;
  using Vectors = V[kWidth];  // GCC cannot construct a std::array of NEON vectors
  static constexpr size_t kStep = hn::MaxLanes(D());

  // Highway interleaves within 16-byte blocks; this puts the blocks in order as well.
  static HWY_INLINE void zip(V even, V odd, V& front, V& back) {
    const V lower = hn::InterleaveLower(D(), even, odd);
    const V upper = hn::InterleaveUpper(D(), even, odd);
#if HWY_TARGET == HWY_AVX3_DL
    front.raw = _mm512_permutex2var_epi64(lower.raw, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11),
                                          upper.raw);
    back.raw = _mm512_permutex2var_epi64(lower.raw, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15),
                                         upper.raw);
#elif HWY_TARGET == HWY_AVX2
    front = hn::ConcatLowerLower(D(), upper, lower);
    back = hn::ConcatUpperUpper(D(), upper, lower);
#else
    front = lower;
    back = upper;
#endif
  }

  // Each round alternates the bytes of the front half with those of the back half.
  template <size_t kWays>
  static HWY_INLINE void interleave(Vectors& v) {
    if constexpr (kWays > 1) {
      Vectors out;
      for (size_t k = 0; k < kWidth / 2; ++k) {
        zip(v[k], v[kWidth / 2 + k], out[2 * k], out[2 * k + 1]);
      }
      for (size_t k = 0; k < kWidth; ++k) v[k] = out[k];
      interleave<kWays / 2>(v);
    }
  }

  // Shifts each byte right by one; the low bit of `above` comes in at the top.
  static HWY_INLINE V shift_in(V above, V bytes) {
    const D d;
    const hn::Repartition<uint16_t, D> words;
    const V incoming = hn::BitCast(d, hn::ShiftLeft<7>(hn::BitCast(words, above)));
    const V kept = hn::BitCast(d, hn::ShiftRight<1>(hn::BitCast(words, bytes)));
    const V top_bit = hn::Set(d, 0x80);
    return hn::Or(hn::And(top_bit, incoming), hn::AndNot(top_bit, kept));
  }

  static HWY_INLINE void one_step(const Planes& planes, uint8_t* elements, size_t index) {
    const D d;
    Vectors v;
    for (size_t k = 0; k < kWidth; ++k) v[k] = hn::LoadU(d, planes[k] + index);
    const V top = v[kWidth - 1];
    if constexpr (kRecoding == Recoding::kMoveSign) {
      v[kWidth - 1] = shift_in(v[kWidth - 2], top);
      v[kWidth - 2] = shift_in(top, v[kWidth - 2]);
    }
    if constexpr (kRecoding == Recoding::kDelta) {
      const auto negative = hn::BroadcastSignBit(hn::BitCast(hn::RebindToSigned<D>(), top));
      for (size_t k = 0; k + 1 < kWidth; ++k) v[k] = hn::Xor(v[k], hn::BitCast(d, negative));
    }
    interleave<kWidth>(v);
    for (size_t k = 0; k < kWidth; ++k) hn::StoreU(v[k], d, elements + index * kWidth + k * kStep);
  }
#endif

  static HWY_INLINE void join_run(const Planes& planes, uint8_t* elements, size_t begin,
                                  size_t end) {
#if !HFL_TARGET_IS_SCALAR
    if (end - begin >= kStep) {
      const size_t last = end - kStep;
      for (size_t i = begin; i < last; i += kStep) one_step(planes, elements, i);
      one_step(planes, elements, last);  // may overlap the step before
      return;
    }
#endif
    for (size_t i = begin; i < end; ++i) one_element(planes, elements, i);
  }

  // `planes` is a copy, so that byte stores cannot alias its pointers.
  static void run(Planes planes, uint8_t* elements, size_t count, [[maybe_unused]] size_t lag) {
    if constexpr (kRecoding == Recoding::kDelta) {
      const RunningSum<T> sum(lag);
      for (size_t begin = 0; begin < count; begin += kRun) {
        const size_t end = std::min(begin + kRun, count);
        join_run(planes, elements, begin, end);
        sum.extend(elements, begin * kWidth, end * kWidth);
      }
    } else {
      join_run(planes, elements, 0, count);
    }
  }
};

void join_kernel(const Planes& planes, ElementFormat format, MutableBytes elements) {
  run_for_format<Join>(format, planes, elements.data(), elements.size() / format.width,
                       format.lag());
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(join_kernel);

void join_planes(const Planes& planes, ElementFormat format, MutableBytes elements) {
  HFL_DISPATCH(join_kernel)(planes, format, elements);
}

}  // namespace hufflane::simd
#endif
