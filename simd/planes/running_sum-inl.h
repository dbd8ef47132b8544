// Undoes a delta in place: each element gains the finished element `lag` bytes before it.
#if defined(HFL_SIMD_RUNNING_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HFL_SIMD_RUNNING_SUM_INL_H
#undef HFL_SIMD_RUNNING_SUM_INL_H
#else
#define HFL_SIMD_RUNNING_SUM_INL_H
#endif

#include "simd/target/dispatch.h"

#include <hwy/highway.h>

#include <algorithm>

#include "simd/ops/bytes.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T>
HWY_INLINE void sum_each_element(uint8_t* data, size_t lag, size_t begin, size_t end) {
  // Channel by channel, so that each sum stays in a register.
  const size_t first = std::max(begin, lag);
  for (size_t channel = first; channel < std::min(first + lag, end); channel += sizeof(T)) {
    T sum = load_le<T>(data + channel - lag);
    for (size_t at = channel; at < end; at += lag) {
      sum += load_le<T>(data + at);
      store_le(data + at, sum);
    }
  }
}

#if HFL_TARGET_IS_SCALAR

template <class T>
class RunningSum {
 public:
  explicit RunningSum(size_t lag) : lag_(lag) {}

  void extend(uint8_t* data, size_t begin, size_t end) const {
    sum_each_element<T>(data, lag_, begin, end);
  }

 private:
  size_t lag_;
};

#else

template <class T>
class RunningSum {
 public:
  explicit RunningSum(size_t lag) : lag_(lag) {
    std::array<uint8_t, kSize> sources{};
    if (lag <= kSize) {
      size_t source = kSize - lag;
      for (uint8_t& entry : sources) {
        entry = static_cast<uint8_t>(source);
        source = source + 1 == kSize ? kSize - lag : source + 1;
      }
    }
    carry_ = hn::LoadU(D(), sources.data());
    for (size_t round = 0; round < kRounds; ++round) {
      const auto shift = static_cast<uint8_t>(std::min(lag << round, kSize));
      shifts_[round] = hn::Sub(hn::Iota(D(), 0), hn::Set(D(), shift));
    }
  }

  // Finishes bytes `begin` to `end`. Those before are finished, and `begin` is a multiple of 64.
  HWY_INLINE void extend(uint8_t* data, size_t begin, size_t end) const {
    const D d;
    size_t at = begin;
    if (lag_ > kSize) {
      for (at = std::max(at, lag_); at + kSize <= end; at += kSize) {
        hn::StoreU(add(hn::LoadU(d, data + at), hn::LoadU(d, data + at - lag_)), d, data + at);
      }
    } else if (std::has_single_bit(lag_)) {
      at = sum_within_vectors<true>(data, at, end);
    } else {
      at = sum_within_vectors<false>(data, at, end);
    }
    sum_each_element<T>(data, lag_, at, end);
  }

 private:
  // The widest vector whose bytes one instruction can put in any order.
  static constexpr size_t kSize = HWY_TARGET == HWY_AVX3_DL ? 64 : 16;
  static constexpr size_t kRounds = std::countr_zero(kSize / sizeof(T));
  using D = hn::FixedTag<uint8_t, kSize>;
  using V = hn::Vec<D>;

  static HWY_INLINE V add(V a, V b) {
    const hn::Repartition<T, D> wide;
    return hn::BitCast(D(), hn::Add(hn::BitCast(wide, a), hn::BitCast(wide, b)));
  }

  // pick_or_zero gives zero for a negative source.
#if HWY_TARGET == HWY_AVX3_DL
  static HWY_INLINE V pick(V bytes, V sources) {
    return V{_mm512_permutexvar_epi8(sources.raw, bytes.raw)};
  }
  static HWY_INLINE V pick_or_zero(V bytes, V sources) {
    return hn::IfThenElseZero(hn::Lt(sources, hn::Set(D(), 0x80)), pick(bytes, sources));
  }
#else
  static HWY_INLINE V pick(V bytes, V sources) { return hn::TableLookupBytes(bytes, sources); }
  static HWY_INLINE V pick_or_zero(V bytes, V sources) {
    return hn::TableLookupBytesOr0(bytes, sources);
  }
#endif

  // For a lag of at most one vector. If it divides the vector, each channel keeps its lanes, and
  // only an addition links one vector to the next. Returns where it stopped.
  template <bool kChannelsKeepLanes>
  HWY_INLINE size_t sum_within_vectors(uint8_t* data, size_t at, size_t end) const {
    const D d;
    V carried = at == 0 ? hn::Zero(d) : pick(hn::LoadU(d, data + at - kSize), carry_);
    for (; at + kSize <= end; at += kSize) {
      V sums = hn::LoadU(d, data + at);
      for (const V shift : shifts_) sums = add(sums, pick_or_zero(sums, shift));
      const V finished = add(sums, carried);
      hn::StoreU(finished, d, data + at);
      carried = kChannelsKeepLanes ? add(carried, pick(sums, carry_)) : pick(finished, carry_);
    }
    return at;
  }

  V shifts_[kRounds];  // by lag, twice that and so on: a prefix sum within one vector
  V carry_;            // the last element of each channel, repeated
  size_t lag_;
};

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
