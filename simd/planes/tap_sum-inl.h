// Deltas commute, and n of them multiply out to 2^n terms, the "taps": one for each subset of the
// distances, subtracted if the subset is odd. So any predictor takes one pass and keeps no state.
#if defined(HFL_SIMD_TAP_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HFL_SIMD_TAP_SUM_INL_H
#undef HFL_SIMD_TAP_SUM_INL_H
#else
#define HFL_SIMD_TAP_SUM_INL_H
#endif

#include <algorithm>

#include "simd/ops/interleave-inl.h"
#include "simd/ops/prefetch.h"
#include "simd/planes/planes_common.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

// What a tap reads before the first element.
inline constexpr std::array<uint8_t, kElementTileSize + sizeof(ByteShuffle)> kZeros{};

constexpr bool is_subtracted(size_t tap) { return std::popcount(tap) % 2 != 0; }

#if !HFL_TARGET_IS_SCALAR
// Elements of 3 bytes come four to a block.
template <size_t kWidth, class D>
HWY_INLINE hn::Vec<D> load_elements(D d, const uint8_t* first) {
  if constexpr (kWidth == 3 && hn::MaxLanes(D()) > sizeof(ByteShuffle)) {
    const hn::Half<D> block;
    return hn::Combine(d, hn::LoadU(block, first + 4 * kWidth), hn::LoadU(block, first));
  } else {
    return hn::LoadU(d, first);
  }
}
#endif

template <class T, size_t kTaps, bool kNative>
class TapSum {
 public:
  explicit TapSum(const ElementFormat& format) : format_(format) {
    for (size_t tap = 0; tap < kTaps; ++tap) {
      for (size_t k = 0; k < kMaxDeltas; ++k) backs_[tap] += (tap >> k & 1) * format.distances[k];
    }
    if constexpr (!kNative) {
      shuffle_.fill(kShuffleInZero);
      for (size_t lane = 0; lane < shuffle_.size() / sizeof(T); ++lane) {
        for (size_t k = 0; k < width(); ++k) {
          shuffle_[lane * sizeof(T) + padding() + k] =
              static_cast<uint8_t>(lane * width() + stored_place(format, k));
        }
      }
    }
  }

  // Goes in stretches within which each tap is either all before the first element or all after.
  HWY_INLINE void run(Bytes elements, size_t first, size_t end, uint8_t* out) const {
    // A vector of four 3-byte elements is loaded with four bytes more, which the last two lack.
    const size_t margin = 2 * padding() * width();
    while (first != end) {
      size_t stop = end;
      if (end * width() + margin > elements.size()) {
        stop = end - first > 2 ? end - 2 : end;
      }
      Taps taps;
      for (size_t tap = 0; tap < kTaps; ++tap) {
        const bool inside = backs_[tap] <= first;
        taps[tap] = inside ? &elements[(first - backs_[tap]) * width()] : kZeros.data();
        if (!inside) stop = std::min(stop, backs_[tap]);
      }
      stretch(taps, stop - first, out);
      out += (stop - first) * sizeof(T);
      first = stop;
    }
  }

#if !HFL_TARGET_IS_SCALAR
  // Deals the zigzag residuals of `count` elements out to their planes while they are in registers.
  // They fill whole vectors of those, and no tap reaches before the first element.
  HWY_INLINE void split(const uint8_t* elements, size_t count, MutablePlanes planes) const {
    using D = hn::ScalableTag<T>;
    Taps taps;
    for (size_t tap = 0; tap < kTaps; ++tap) taps[tap] = elements - backs_[tap] * sizeof(T);
    const Vectors<D, sizeof(T)> vectors(*this);
    for (size_t i = 0; i < count; i += hn::MaxLanes(ByteTag())) {
      ByteVector v[sizeof(T)];
      HWY_UNROLL(8)
      for (size_t k = 0; k < sizeof(T); ++k) {
        const size_t index = i + k * hn::MaxLanes(D());
        if (k * sizeof(ByteVector) % kCacheLine == 0)
          prefetch_to_l1(elements + index * sizeof(T), kStreamLead);
        v[k] = vectors.residuals(taps, index, true);
      }
      deinterleave(v);
      for (size_t k = 0; k < sizeof(T); ++k) hn::StoreU(v[k], ByteTag(), planes[k] + i);
    }
  }
#endif

 private:
  using Taps = std::array<const uint8_t*, kTaps>;

  [[nodiscard]] size_t width() const { return kNative ? sizeof(T) : format_.width; }
  [[nodiscard]] size_t padding() const { return sizeof(T) - width(); }
  // With its top three bytes right, a lane's arithmetic wraps as that of 24 bits does.
  [[nodiscard]] T used_bits() const { return static_cast<T>(~uint64_t{0} << (8 * padding())); }
  [[nodiscard]] bool zigzags() const { return kTaps > 1 && format_.recoding == Recoding::kZigzag; }

  [[nodiscard]] HWY_INLINE T load(const uint8_t* element) const {
    if constexpr (kNative) return load_le<T>(element);
    T value = 0;
    for (size_t k = 0; k < width(); ++k) {
      value |= static_cast<T>(T{element[stored_place(format_, k)]} << (8 * (padding() + k)));
    }
    return value;
  }

  HWY_NOINLINE void one_by_one(const Taps& taps, size_t count, uint8_t* out) const {
    for (size_t i = 0; i < count; ++i) {
      T sum = 0;
      for (size_t tap = 0; tap < kTaps; ++tap) {
        const T value = load(taps[tap] + i * width());
        sum = static_cast<T>(is_subtracted(tap) ? sum - value : sum + value);
      }
      store_le(out + i * sizeof(T), zigzags() ? static_cast<T>(to_zigzag(sum) & used_bits()) : sum);
    }
  }

#if HFL_TARGET_IS_SCALAR
  HWY_INLINE void stretch(const Taps& taps, size_t count, uint8_t* out) const {
    one_by_one(taps, count, out);
  }
#else
  // Holds its constants, which byte stores could otherwise alias.
  template <class D, size_t kWidth>
  class Vectors {
    using D8 = hn::Repartition<uint8_t, D>;

   public:
    explicit HWY_INLINE Vectors(const TapSum& sum)
        : used_(hn::Set(D(), sum.used_bits())),
          shuffle_(hn::LoadDup128(D8(), sum.shuffle_.data())) {}

    // Of the elements from `index` on.
    [[nodiscard]] HWY_INLINE hn::Vec<D8> residuals(const Taps& taps, size_t index,
                                                   bool zigzag) const {
      auto sum = hn::Zero(D());
      HWY_UNROLL(8)
      for (size_t tap = 0; tap < kTaps; ++tap) {
        auto bytes = load_elements<kWidth>(D8(), taps[tap] + index * kWidth);
        if constexpr (!kNative) bytes = hn::TableLookupBytesOr0(bytes, shuffle_);
        const auto value = hn::BitCast(D(), bytes);
        sum = is_subtracted(tap) ? hn::Sub(sum, value) : hn::Add(sum, value);
      }
      if (zigzag) {
        const auto signs = hn::BroadcastSignBit(hn::BitCast(hn::RebindToSigned<D>(), sum));
        sum = hn::Xor(hn::Add(sum, sum), hn::BitCast(D(), signs));
        if constexpr (kWidth != sizeof(T)) sum = hn::And(sum, used_);
      }
      return hn::BitCast(D8(), sum);
    }

   private:
    hn::Vec<D> used_;
    hn::Vec<D8> shuffle_;
  };

  // `taps` is a copy, so that byte stores cannot alias its pointers.
  template <class D, size_t kWidth>
  HWY_INLINE void by_vectors(Taps taps, size_t count, uint8_t* out) const {
    using D8 = hn::Repartition<uint8_t, D>;
    constexpr size_t kStep = hn::MaxLanes(D());
    if (count < kStep) return one_by_one(Taps(taps), count, out);
    const bool zigzag = zigzags();
    const Vectors<D, kWidth> vectors(*this);
    const auto step = [&](size_t i) HWY_ATTR {
      hn::StoreU(vectors.residuals(taps, i, zigzag), D8(), out + i * sizeof(T));
    };
    constexpr size_t kLine = kCacheLine / sizeof(T);
    size_t i = 0;
    for (; i + kLine <= count; i += kLine) {
      prefetch_to_l1(taps[0] + i * kWidth, kStreamLead);
      for (size_t k = 0; k < kLine; k += kStep) step(i + k);
    }
    if (i == count) return;
    for (; i < count - kStep; i += kStep) step(i);
    step(count - kStep);  // may overlap the step before
  }

  // A shuffle stays within 16 bytes, so elements that move apart are loaded in blocks of that size.
  HWY_INLINE void stretch(const Taps& taps, size_t count, uint8_t* out) const {
    if constexpr (!kNative && sizeof(T) == 4) {
      if (width() == 3) return by_vectors<hn::CappedTag<T, 8>, 3>(taps, count, out);
    }
    by_vectors<hn::ScalableTag<T>, sizeof(T)>(taps, count, out);
  }
#endif

  ElementFormat format_;
  std::array<size_t, kTaps> backs_{};  // how many elements back each tap reads
  alignas(16) ByteShuffle shuffle_{};
};

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
