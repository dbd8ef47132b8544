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

#include "simd/ops/assert.h"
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

// A running sum is extended from a multiple of this, which is the widest vector.
inline constexpr size_t kSumGrain = 64;

#if !HFL_TARGET_IS_SCALAR

// Each way below returns where it stopped, and leaves the rest to sum_each_element.

template <class T, class D>
HWY_INLINE hn::Vec<D> add_elements(D d, hn::Vec<D> a, hn::Vec<D> b) {
  const hn::Repartition<T, D> lanes;
  return hn::BitCast(d, hn::Add(hn::BitCast(lanes, a), hn::BitCast(lanes, b)));
}

// The widest vector whose bytes one instruction can put in any order.
inline constexpr size_t kPermutedSize = HFL_TARGET_IS_AVX512 ? 64 : 16;
using PermutedTag = hn::FixedTag<uint8_t, kPermutedSize>;
using Permuted = hn::Vec<PermutedTag>;

// pick_or_zero gives zero for a negative source.
#if HFL_TARGET_IS_AVX512
HWY_INLINE Permuted pick(Permuted bytes, Permuted sources) {
  return Permuted{_mm512_permutexvar_epi8(sources.raw, bytes.raw)};
}
HWY_INLINE Permuted pick_or_zero(Permuted bytes, Permuted sources) {
  return hn::IfThenElseZero(hn::Lt(sources, hn::Set(PermutedTag(), 0x80)), pick(bytes, sources));
}
#else
HWY_INLINE Permuted pick(Permuted bytes, Permuted sources) {
  return hn::TableLookupBytes(bytes, sources);
}
HWY_INLINE Permuted pick_or_zero(Permuted bytes, Permuted sources) {
  return hn::TableLookupBytesOr0(bytes, sources);
}
#endif

// By lag, the permutation that repeats a vector's last `lag` bytes: the latest sum of each channel.
alignas(64) inline constexpr auto kCarries = [] {
  std::array<std::array<uint8_t, kPermutedSize>, kPermutedSize + 1> carries{};
  for (size_t lag = 1; lag <= kPermutedSize; ++lag) {
    for (size_t at = 0; at < kPermutedSize; ++at) {
      carries[lag][at] = static_cast<uint8_t>(kPermutedSize - lag + at % lag);
    }
  }
  return carries;
}();

// For a lag of at most one vector: a prefix sum by the lag, twice that and so on, for kRounds
// rounds. If the lag divides the vector, each channel keeps its lanes, and only an addition links
// one vector to the next.
template <class T, size_t kRounds, bool kChannelsKeepLanes>
HWY_INLINE size_t sum_within_vectors(uint8_t* data, size_t lag, size_t at, size_t end) {
  const PermutedTag d;
  const Permuted carry = hn::Load(d, kCarries[lag].data());
  Permuted shifts[kRounds];
  for (size_t round = 0; round < kRounds; ++round) {
    const auto shift = static_cast<uint8_t>(std::min(lag << round, kPermutedSize));
    shifts[round] = hn::Sub(hn::Load(d, kCarries[kPermutedSize].data()), hn::Set(d, shift));
  }
  Permuted carried = at == 0 ? hn::Zero(d) : pick(hn::LoadU(d, data + at - kPermutedSize), carry);
  HWY_UNROLL(2)
  for (; at + kPermutedSize <= end; at += kPermutedSize) {
    Permuted sums = hn::LoadU(d, data + at);
    for (const Permuted shift : shifts) sums = add_elements<T>(d, sums, pick_or_zero(sums, shift));
    const Permuted finished = add_elements<T>(d, sums, carried);
    hn::StoreU(finished, d, data + at);
    carried =
        kChannelsKeepLanes ? add_elements<T>(d, carried, pick(sums, carry)) : pick(finished, carry);
  }
  return at;
}

#if HWY_TARGET == HWY_AVX2

// The same for two of those vectors at once. The upper takes the carry of the lower's own sums, and
// the carry from before both reaches it through the same permutation twice.
template <class T, size_t kRounds, bool kChannelsKeepLanes>
HWY_INLINE size_t sum_within_vector_pairs(uint8_t* data, size_t lag, size_t at, size_t end) {
  const hn::Full256<uint8_t> d;
  using Pair = hn::Vec256<uint8_t>;
  const Permuted once = hn::Load(PermutedTag(), kCarries[lag].data());
  const Pair carry = hn::Combine(d, once, once);
  const Pair onward = hn::Combine(d, pick(once, once), once);
  [[maybe_unused]] const Pair twice = hn::ConcatUpperUpper(d, onward, onward);
  Pair shifts[kRounds];
  for (size_t round = 0; round < kRounds; ++round) {
    const auto shift = static_cast<uint8_t>(std::min(lag << round, kPermutedSize));
    shifts[round] = hn::Sub(hn::LoadDup128(d, kCarries[kPermutedSize].data()), hn::Set(d, shift));
  }
  Pair carried = at == 0
                     ? hn::Zero(d)
                     : hn::TableLookupBytes(hn::LoadDup128(d, data + at - kPermutedSize), onward);
  HWY_UNROLL(2)
  for (; at + sizeof(Pair) <= end; at += sizeof(Pair)) {
    Pair sums = hn::LoadU(d, data + at);
    for (const Pair shift : shifts)
      sums = add_elements<T>(d, sums, hn::TableLookupBytesOr0(sums, shift));
    const Pair lasts = hn::TableLookupBytes(sums, carry);
    if constexpr (kChannelsKeepLanes) {
      const Pair swapped = hn::SwapAdjacentBlocks(lasts);
      const Pair before =
          add_elements<T>(d, carried, hn::ConcatUpperLower(d, swapped, hn::Zero(d)));
      hn::StoreU(add_elements<T>(d, sums, before), d, data + at);
      carried = add_elements<T>(d, carried, add_elements<T>(d, lasts, swapped));
    } else {
      sums = add_elements<T>(d, sums, hn::ConcatLowerLower(d, lasts, hn::Zero(d)));
      hn::StoreU(add_elements<T>(d, sums, carried), d, data + at);
      // Moved on apart from the new sums, the old carry never waits for a step across the halves.
      const Pair fresh = hn::TableLookupBytes(hn::ConcatUpperUpper(d, sums, sums), onward);
      carried = add_elements<T>(d, hn::TableLookupBytes(carried, twice), fresh);
    }
  }
  return at;
}

#endif

template <class T, size_t kRounds, bool kChannelsKeepLanes>
HWY_INLINE size_t sum_short_lag(uint8_t* data, size_t lag, size_t at, size_t end) {
#if HWY_TARGET == HWY_AVX2
  return sum_within_vector_pairs<T, kRounds, kChannelsKeepLanes>(data, lag, at, end);
#else
  return sum_within_vectors<T, kRounds, kChannelsKeepLanes>(data, lag, at, end);
#endif
}

// For a lag of a few vectors, where a load of the finished elements would span two stores still
// under way and stall. Each vector's width of channels is summed on its own, in a register. The
// last overlaps the one before, and leaves the bytes that they share as they are.
template <class T>
HWY_INLINE size_t sum_down_columns(uint8_t* data, size_t lag, size_t at, size_t end) {
  const PermutedTag d;
  const size_t stop = at + (end - at) / lag * lag;
  for (size_t done = 0; done < lag && at != stop; done += kPermutedSize) {
    const size_t column = std::min(done, lag - kPermutedSize);
    const Permuted shared = hn::VecFromMask(d, hn::FirstN(d, done - column));
    Permuted sums = hn::AndNot(shared, hn::LoadU(d, data + at + column - lag));
    HWY_UNROLL(4)
    for (size_t place = at + column; place < stop; place += lag) {
      const Permuted loaded = hn::LoadU(d, data + place);
      hn::StoreU(add_elements<T>(d, sums, loaded), d, data + place);
      sums = add_elements<T>(d, sums, hn::AndNot(shared, loaded));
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
    hn::StoreU(add_elements<T>(d, hn::LoadU(d, data + at), above), d, data + at);
  }
  return at;
}

template <class T>
HWY_INLINE size_t sum_vectors(uint8_t* data, size_t lag, size_t begin, size_t end) {
  // By then the stores of one lag before have left the store buffer.
  constexpr size_t kSettledLag = 256;
  constexpr size_t kAllRounds = std::countr_zero(kPermutedSize / sizeof(T));
  if (lag > kPermutedSize) {
    const size_t at = std::min(std::max(begin, lag), end);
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
