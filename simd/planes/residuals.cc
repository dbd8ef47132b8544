// Deltas commute, and n of them multiply out to 2^n terms, the "taps": one for each subset of the
// distances, subtracted if the subset is odd. So any predictor takes one pass and keeps no state.
#include "simd/planes/residuals.h"

#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/ops/prefetch.h"
#include "simd/planes/planes_common.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/residuals.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// What a tap reads before the first element.
constexpr std::array<uint8_t, kElementTileSize + sizeof(ByteShuffle)> kZeros{};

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
  // `taps` is a copy, so that byte stores cannot alias its pointers.
  template <class D, size_t kWidth>
  HWY_INLINE void by_vectors(Taps taps, size_t count, uint8_t* out) const {
    using D8 = hn::Repartition<uint8_t, D>;
    constexpr size_t kStep = hn::MaxLanes(D());
    if (count < kStep) return one_by_one(Taps(taps), count, out);
    const bool zigzag = zigzags();
    const auto used = hn::Set(D(), used_bits());
    [[maybe_unused]] const auto shuffle = hn::LoadDup128(D8(), shuffle_.data());
    const auto step = [&](size_t i) HWY_ATTR {
      auto sum = hn::Zero(D());
      HWY_UNROLL(8)
      for (size_t tap = 0; tap < kTaps; ++tap) {
        auto bytes = load_elements<kWidth>(D8(), taps[tap] + i * kWidth);
        if constexpr (!kNative) bytes = hn::TableLookupBytesOr0(bytes, shuffle);
        const auto value = hn::BitCast(D(), bytes);
        sum = is_subtracted(tap) ? hn::Sub(sum, value) : hn::Add(sum, value);
      }
      if (zigzag) {
        const auto signs = hn::BroadcastSignBit(hn::BitCast(hn::RebindToSigned<D>(), sum));
        sum = hn::Xor(hn::Add(sum, sum), hn::BitCast(D(), signs));
        if constexpr (kWidth != sizeof(T)) sum = hn::And(sum, used);
      }
      hn::StoreU(hn::BitCast(D8(), sum), D8(), out + i * sizeof(T));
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
