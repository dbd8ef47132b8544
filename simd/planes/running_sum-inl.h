// Undoes a delta in place: each element gains the finished element `lag` bytes before it.
#if defined(HFL_SIMD_RUNNING_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HFL_SIMD_RUNNING_SUM_INL_H
#undef HFL_SIMD_RUNNING_SUM_INL_H
#else
#define HFL_SIMD_RUNNING_SUM_INL_H
#endif

#include "simd/ops/assert.h"
#include "simd/planes/short_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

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

// A running sum is extended from a multiple of this, which is the widest vector.
inline constexpr size_t kSumGrain = 64;

#if !HFL_TARGET_IS_SCALAR

// Each way below returns where it stopped, and leaves the rest to sum_each_element.

template <class T, size_t kRounds, bool kChannelsKeepLanes>
HWY_INLINE size_t sum_short_lag(uint8_t* data, size_t lag, size_t at, size_t end) {
  const ByteTag d;
  static constexpr Permutation kZeros{};
  ShortSum<T, kRounds, kChannelsKeepLanes> sum(lag,
                                               at == 0 ? kZeros.data() : data + at - kPermutedSize);
  constexpr size_t kStep = hn::MaxLanes(d);
  HWY_UNROLL(2)
  for (; at + kStep <= end; at += kStep) {
    hn::StoreU(sum(hn::LoadU(d, data + at)), d, data + at);
  }
  return at;
}

// For a lag of more than half a vector of D and at most a whole one: a sample at a time. A store
// spoils the front of the next sample, which is loaded before it. `at` is past the first sample.
template <class T, class D>
HWY_INLINE size_t sum_by_samples(D d, uint8_t* data, size_t lag, size_t at, size_t end) {
  if (at + lag + hn::MaxLanes(d) > end) return at;
  auto sums = hn::LoadU(d, data + at - lag);
  auto next = hn::LoadU(d, data + at);
  uint8_t* sample = data + at;
  const uint8_t* const last = data + end - hn::MaxLanes(d) - lag;
  HWY_UNROLL(4)
  for (size_t left = (last - sample) / lag + 1; left != 0; --left, sample += lag) {
    sums = add_elements<T>(sums, next);
    next = hn::LoadU(d, sample + lag);
    hn::StoreU(sums, d, sample);
  }
  hn::StoreU(next, d, sample);
  return sample - data;
}

// For a lag of a few vectors, where a load of the finished elements would span two stores still
// under way and stall. Each vector's width of channels is summed on its own, in a register. The
// last overlaps the one before, and leaves the bytes that they share as they are.
template <class T>
HWY_INLINE size_t sum_down_columns(uint8_t* data, size_t lag, size_t at, size_t end) {
  const hn::FixedTag<uint8_t, kPermutedSize> d;
  const size_t stop = at + (end - at) / lag * lag;
  for (size_t done = 0; done < lag && at != stop; done += kPermutedSize) {
    const size_t column = std::min(done, lag - kPermutedSize);
    const auto shared = hn::VecFromMask(d, hn::FirstN(d, done - column));
    auto sums = hn::AndNot(shared, hn::LoadU(d, data + at + column - lag));
    HWY_UNROLL(4)
    for (size_t place = at + column; place < stop; place += lag) {
      const auto loaded = hn::LoadU(d, data + place);
      hn::StoreU(add_elements<T>(sums, loaded), d, data + place);
      sums = add_elements<T>(sums, hn::AndNot(shared, loaded));
    }
  }
  return stop;
}

template <class T>
HWY_INLINE size_t sum_across_vectors(uint8_t* data, size_t lag, size_t at, size_t end) {
  const hn::ScalableTag<uint8_t> d;
  constexpr size_t kStep = hn::MaxLanes(d);
  HWY_UNROLL(4)
  for (; at + kStep <= end; at += kStep) {
    const auto above = hn::LoadU(d, data + at - lag);
    hn::StoreU(add_elements<T>(hn::LoadU(d, data + at), above), d, data + at);
  }
  return at;
}

template <class T>
HWY_INLINE size_t sum_vectors(uint8_t* data, size_t lag, size_t begin, size_t end) {
  // By then the stores of one lag before have left the store buffer.
  constexpr size_t kSettledLag = 256;
  constexpr size_t kAllRounds = std::countr_zero(kPermutedSize / sizeof(T));
  const size_t at = std::min(std::max(begin, lag), end);
  if (!HFL_TARGET_IS_AVX512 && lag > 8 && lag <= hn::MaxLanes(ByteTag())) {
    return lag <= 16 ? sum_by_samples<T>(hn::Full128<uint8_t>(), data, lag, at, end)
                     : sum_by_samples<T>(ByteTag(), data, lag, at, end);
  }
  if (lag > kPermutedSize) {
    return lag < kSettledLag ? sum_down_columns<T>(data, lag, at, end)
                             : sum_across_vectors<T>(data, lag, at, end);
  }
  if (lag == sizeof(T)) return sum_short_lag<T, kAllRounds, true>(data, lag, begin, end);
  // Two channels or more need a round less.
  constexpr size_t kRounds = std::max<size_t>(kAllRounds - 1, 1);
  return std::has_single_bit(lag) ? sum_short_lag<T, kRounds, true>(data, lag, begin, end)
                                  : sum_short_lag<T, kRounds, false>(data, lag, begin, end);
}

#endif

// Finishes bytes `begin` to `end`. The `lag` bytes before are finished.
template <class T>
HWY_NOINLINE void extend_running_sum(uint8_t* data, size_t lag, size_t begin, size_t end) {
  HFL_ASSERT(begin % kSumGrain == 0 && begin <= end && lag != 0 && lag % sizeof(T) == 0);
#if !HFL_TARGET_IS_SCALAR
  begin = sum_vectors<T>(data, lag, begin, end);
#endif
  sum_each_element<T>(data, lag, begin, end);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
