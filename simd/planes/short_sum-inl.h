// A running sum whose lag is at most 16 bytes, or 64 with AVX-512, taken a vector at a time.
#if defined(HFL_SIMD_SHORT_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HFL_SIMD_SHORT_SUM_INL_H
#undef HFL_SIMD_SHORT_SUM_INL_H
#else
#define HFL_SIMD_SHORT_SUM_INL_H
#endif

#include "simd/target/dispatch.h"

#include <hwy/highway.h>

#include <algorithm>

#include "simd/ops/interleave-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if !HFL_TARGET_IS_SCALAR

template <class T, class V>
HWY_INLINE V add_elements(V a, V b) {
  const hn::Repartition<T, hn::DFromV<V>> lanes;
  return hn::BitCast(hn::DFromV<V>(), hn::Add(hn::BitCast(lanes, a), hn::BitCast(lanes, b)));
}

template <class T, class V>
HWY_INLINE V subtract_elements(V a, V b) {
  const hn::Repartition<T, hn::DFromV<V>> lanes;
  return hn::BitCast(hn::DFromV<V>(), hn::Sub(hn::BitCast(lanes, a), hn::BitCast(lanes, b)));
}

// One instruction can put this many bytes in any order. AVX2 has two such blocks in a vector.
inline constexpr size_t kPermutedSize = HFL_TARGET_IS_AVX512 ? 64 : 16;
using Permutation = std::array<uint8_t, kPermutedSize>;

// pick_or_zero gives zero for a negative source.
#if HFL_TARGET_IS_AVX512
HWY_INLINE ByteVector in_each_block(const uint8_t* bytes) { return hn::LoadU(ByteTag(), bytes); }
HWY_INLINE ByteVector pick(ByteVector bytes, ByteVector sources) {
  return ByteVector{_mm512_permutexvar_epi8(sources.raw, bytes.raw)};
}
HWY_INLINE ByteVector pick_or_zero(ByteVector bytes, ByteVector sources) {
  return hn::IfThenElseZero(hn::Lt(sources, hn::Set(ByteTag(), 0x80)), pick(bytes, sources));
}
#else
HWY_INLINE ByteVector in_each_block(const uint8_t* bytes) {
  return hn::LoadDup128(ByteTag(), bytes);
}
HWY_INLINE ByteVector pick(ByteVector bytes, ByteVector sources) {
  return hn::TableLookupBytes(bytes, sources);
}
HWY_INLINE ByteVector pick_or_zero(ByteVector bytes, ByteVector sources) {
  return hn::TableLookupBytesOr0(bytes, sources);
}
#endif

// By lag, the permutation that repeats a block's last `lag` bytes: the latest sum of each channel.
alignas(64) inline constexpr auto kCarries = [] {
  std::array<Permutation, kPermutedSize + 1> carries{};
  for (size_t lag = 1; lag <= kPermutedSize; ++lag) {
    for (size_t at = 0; at < kPermutedSize; ++at) {
      carries[lag][at] = static_cast<uint8_t>(kPermutedSize - lag + at % lag);
    }
  }
  return carries;
}();

// A prefix sum by the lag, twice that and so on, for kRounds rounds. If the lag divides a block,
// each channel keeps its lanes, and only an addition links one vector to the next.
template <class T, size_t kRounds, bool kChannelsKeepLanes>
class ShortSum {
 public:
  // `before` is the block of finished elements that precedes the first vector.
  HWY_INLINE ShortSum(size_t lag, const uint8_t* before)
      : carry_(in_each_block(kCarries[lag].data())),
        carried_(pick(in_each_block(before), onward())) {
    for (size_t round = 0; round < kRounds; ++round) {
      const auto shift = static_cast<uint8_t>(std::min(lag << round, kPermutedSize));
      shifts_[round] = in_each_block(kCarries[kPermutedSize].data()) - hn::Set(ByteTag(), shift);
    }
  }

  // Finishes the next vector.
  HWY_INLINE ByteVector operator()(ByteVector sums) {
    for (const ByteVector shift : shifts_) sums = add_elements<T>(sums, pick_or_zero(sums, shift));
#if HWY_TARGET == HWY_AVX2
    // The upper block takes the carry of the lower's own sums.
    const ByteTag d;
    const ByteVector lasts = pick(sums, carry_);
    const ByteVector carried = carried_;
    if constexpr (kChannelsKeepLanes) {
      const ByteVector swapped = hn::SwapAdjacentBlocks(lasts);
      carried_ = add_elements<T>(carried, add_elements<T>(lasts, swapped));
      sums = add_elements<T>(sums, hn::ConcatUpperLower(d, swapped, hn::Zero(d)));
    } else {
      sums = add_elements<T>(sums, hn::ConcatLowerLower(d, lasts, hn::Zero(d)));
      // Moved on apart from the new sums, the old carry never waits for a step across the blocks.
      carried_ = add_elements<T>(pick(carried, pick(carry_, carry_)),
                                 pick(hn::ConcatUpperUpper(d, sums, sums), onward()));
    }
    return add_elements<T>(sums, carried);
#else
    const ByteVector finished = add_elements<T>(sums, carried_);
    carried_ =
        kChannelsKeepLanes ? add_elements<T>(carried_, pick(sums, carry_)) : pick(finished, carry_);
    return finished;
#endif
  }

  // Writes a `before` from which another sum goes on. Only if the channels keep their lanes.
  HWY_INLINE void save(uint8_t* before) const {
    static_assert(kChannelsKeepLanes);
    hn::StoreU(carried_, ByteTag(), before);
  }

 private:
  // With AVX2, a carry reaches the upper block through the same permutation twice.
  [[nodiscard]] HWY_INLINE ByteVector onward() const {
#if HWY_TARGET == HWY_AVX2
    return hn::ConcatUpperLower(ByteTag(), pick(carry_, carry_), carry_);
#else
    return carry_;
#endif
  }

  ByteVector carry_;
  ByteVector carried_;
  ByteVector shifts_[kRounds];  // GCC cannot construct a std::array of NEON vectors
};

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
