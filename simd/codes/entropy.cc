#include "simd/codes/entropy.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/codes/entropy.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <numeric>

#include "simd/ops/assert.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

namespace {

namespace hn = hwy::HWY_NAMESPACE;

// All that 32 bits leave beside a total of kMostEstimatedBytes.
constexpr int kFractionBits = 12;

// log2 of counts below 2^24, as a whole part and a fraction, within 0.0003. The conversion to float
// is exact and serves only to find the leading bit.
template <class D, class V>
HWY_INLINE void split_log2(D d, V count, V& whole, V& fraction) {
  const V bits = hn::BitCast(d, hn::ConvertTo(hn::Rebind<float, D>(), count));
  // A float has 23 fraction bits below an exponent that is offset by 127.
  whole = hn::ShiftRight<23>(bits) - hn::Set(d, 127);
  // log2(1 + x) = x + x (1 - x) (0.43807 - 0.23669 x + 0.08031 x^2), with 15 fraction bits.
  const V x = hn::ShiftRight<8>(bits) & hn::Set(d, 0x7FFF);
  const V slope = hn::Set(d, 7756) - hn::ShiftRight<15>(x * hn::Set(d, 2632));
  const V bend = hn::Set(d, 14355) - hn::ShiftRight<15>(x * slope);
  const V arch = hn::ShiftRight<15>(x * (hn::Set(d, 0x8000) - x));
  fraction = hn::ShiftRight<15 - kFractionBits>(x + hn::ShiftRight<15>(arch * bend));
}

HWY_INLINE int64_t times_log2(uint32_t count) {
  const hn::CappedTag<int32_t, 1> d;
  auto whole = hn::Zero(d);
  auto fraction = hn::Zero(d);
  split_log2(d, hn::Set(d, static_cast<int32_t>(count)), whole, fraction);
  return int64_t{count} * (hn::GetLane(whole) * (1 << kFractionBits) + hn::GetLane(fraction));
}

// From here on all counts are 0. Text and small numbers end early.
HWY_INLINE size_t end_of_counts(const Histogram& counts) {
  constexpr size_t kStep = 64;
  const hn::ScalableTag<uint32_t> d;
  size_t end = counts.size();
  for (; end > kStep; end -= kStep) {
    auto any = hn::Zero(d);
    for (size_t at = end - kStep; at < end; at += hn::Lanes(d)) any |= hn::LoadU(d, &counts[at]);
    if (!hn::AllTrue(d, any == hn::Zero(d))) break;
  }
  return end;
}

}  // namespace

CodeEstimate estimate_kernel(const Histogram& counts) {
  const hn::ScalableTag<int32_t> d;
  const hn::RebindToUnsigned<decltype(d)> du;
  auto totals = hn::Zero(du);
  auto largest = totals;
  auto symbols = totals;
  auto capped_at_two = totals;
  auto wholes = totals;
  auto fractions = totals;
  const size_t end = end_of_counts(counts);
  for (size_t at = 0; at < end; at += hn::Lanes(d)) {
    const auto count = hn::LoadU(du, &counts[at]);
    auto whole = hn::Zero(d);
    auto fraction = hn::Zero(d);
    split_log2(d, hn::BitCast(d, count), whole, fraction);
    wholes += count * hn::BitCast(du, whole);
    fractions += count * hn::BitCast(du, fraction);
    totals += count;
    largest = hn::Max(largest, count);
    symbols += hn::Min(count, hn::Set(du, 1));
    capped_at_two += hn::Min(count, hn::Set(du, 2));
  }
  const uint32_t total = hn::GetLane(hn::SumOfLanes(du, totals));
  const uint32_t top = hn::GetLane(hn::MaxOfLanes(du, largest));
  const int64_t sum = (int64_t{hn::GetLane(hn::SumOfLanes(du, wholes))} << kFractionBits) +
                      hn::GetLane(hn::SumOfLanes(du, fractions));

  // A symbol that makes up half of the data gets one bit, and so do all others before their own.
  const int64_t scaled = 2 * top > total ? (int64_t{total} << kFractionBits) +
                                               times_log2(total - top) - (sum - times_log2(top))
                                         : times_log2(total) - sum;
  const uint32_t present = hn::GetLane(hn::SumOfLanes(du, symbols));
  return {static_cast<uint32_t>(std::max<int64_t>(scaled, 0) >> kFractionBits), present,
          2 * present - hn::GetLane(hn::SumOfLanes(du, capped_at_two)), top};
}

void add_counts_kernel(const Histogram& first, const Histogram& second, Histogram& sum) {
  const hn::ScalableTag<uint32_t> d;
  for (size_t at = 0; at < sum.size(); at += hn::Lanes(d)) {
    hn::StoreU(hn::LoadU(d, &first[at]) + hn::LoadU(d, &second[at]), d, &sum[at]);
  }
}

uint32_t coded_bits_kernel(const Histogram& counts, const ByteLengths& lengths) {
  const hn::ScalableTag<uint32_t> d;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  auto bits = hn::Zero(d);
  for (size_t at = 0; at < counts.size(); at += hn::Lanes(d)) {
    bits += hn::LoadU(d, &counts[at]) * hn::PromoteTo(d, hn::LoadU(d8, &lengths[at]));
  }
  return hn::GetLane(hn::SumOfLanes(d, bits));
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(estimate_kernel);
HWY_EXPORT(add_counts_kernel);
HWY_EXPORT(coded_bits_kernel);

CodeEstimate estimate_code(const Histogram& counts) {
  HFL_ASSERT(std::accumulate(counts.begin(), counts.end(), size_t{0}) <= kMostEstimatedBytes);
  return HFL_DISPATCH(estimate_kernel)(counts);
}

void add_counts(const Histogram& first, const Histogram& second, Histogram& sum) {
  HFL_DISPATCH(add_counts_kernel)(first, second, sum);
}

uint32_t coded_bits(const Histogram& counts, const ByteLengths& lengths) {
  return HFL_DISPATCH(coded_bits_kernel)(counts, lengths);
}

}  // namespace hufflane::simd
#endif
