#include "simd/target/dispatch.h"

#include <algorithm>
#include <numeric>

#include "simd/ops/assert.h"
#include "simd/ops/prefetch.h"
#include "simd/planes/lag_costs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/lag_costs.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// A cost is the sum of two entries, both found from twice the difference's magnitude: the first by
// that capped at 15, the second by its top four bits.
alignas(16) constexpr std::array<uint8_t, 16> kFineCosts = {0, 0, 3, 3, 4, 4, 5, 5,
                                                            6, 6, 6, 6, 7, 7, 7, 8};
alignas(16) constexpr std::array<uint8_t, 16> kCoarseCosts = {0, 0, 1, 2, 3, 3, 4, 4, 4};
static_assert(kMaxCostRuns * (kFineCosts[15] + kCoarseCosts[8]) <= UINT8_MAX,
              "a byte holds the costs of one place in all runs");

alignas(64) constexpr std::array<uint8_t, 128> kDifferenceCosts = [] {
  std::array<uint8_t, 128> costs{};
  for (size_t difference = 0; difference < costs.size(); ++difference) {
    const size_t doubled = 2 * std::min(difference, costs.size() - difference);
    costs[difference] = static_cast<uint8_t>(kFineCosts[std::min<size_t>(doubled, 15)] +
                                             kCoarseCosts[doubled >> 4]);
  }
  return costs;
}();

constexpr size_t kLagCount = kCostLags.size();
constexpr uint8_t kFirstWhiteSpace = '\t';
constexpr uint8_t kLastWhiteSpace = '\r';

#if HFL_TARGET_IS_SCALAR

HWY_INLINE uint8_t difference_cost(uint8_t a, uint8_t b) { return kDifferenceCosts[(a - b) & 127]; }

void lag_costs_kernel(const uint8_t* first, size_t spacing, size_t runs, LagCosts& lag_costs) {
  lag_costs = {};
  for (size_t phase = 0; phase < kCostPhases; ++phase) {
    std::array<uint32_t, kLagCount> near{};
    const uint8_t* other = first + (runs - 1) * spacing;
    for (size_t run = 0; run < runs; ++run) {
      const uint8_t* bytes = first + run * spacing;
      for (size_t at = phase; at < kCostRunSize; at += kCostPhases) {
        const uint8_t byte = bytes[at];
        for (size_t k = 0; k < kLagCount; ++k) {
          near[k] += difference_cost(byte, *(bytes + at - kCostLags[k]));
        }
        lag_costs.far_total += difference_cost(byte, other[at]);
        lag_costs.has_control_bytes |=
            byte < ' ' && (byte < kFirstWhiteSpace || byte > kLastWhiteSpace);
      }
      other = bytes;
    }
    for (size_t k = 0; k < kLagCount; ++k) {
      lag_costs.near[k][phase] = static_cast<uint16_t>(near[k]);
      lag_costs.near_totals[k] += static_cast<uint16_t>(near[k]);
    }
  }
}

void place_costs_kernel(const uint8_t* data, std::span<const uint32_t> runs, size_t lag,
                        PlaceCosts& costs) {
  costs = {};
  for (const uint32_t run : runs) {
    for (size_t at = 0; at < kCostRunSize; ++at) {
      costs[at] += difference_cost(data[run + at], data[run + at - lag]);
    }
  }
}

void scan_lags_kernel(const uint8_t* data, std::span<const uint32_t> runs,
                      std::span<const uint32_t> lags, uint16_t* totals) {
  for (const uint32_t lag : lags) {
    PlaceCosts costs;
    place_costs_kernel(data, runs, lag, costs);
    *totals++ = std::accumulate(costs.begin(), costs.end(), uint16_t{0});
  }
}

#else

using LagCostsTag = hn::ScalableTag<uint8_t>;
using LagCostsVector = hn::Vec<LagCostsTag>;
using PhaseTag = hn::FixedTag<uint16_t, kCostPhases>;

HWY_INLINE LagCostsVector difference_cost(LagCostsVector a, LagCostsVector b) {
  const LagCostsTag d;
  const LagCostsVector difference = hn::Sub(a, b);
#if HWY_TARGET == HWY_AVX3_DL
  return LagCostsVector{_mm512_permutex2var_epi8(hn::Load(d, kDifferenceCosts.data()).raw,
                                                 difference.raw,
                                                 hn::Load(d, &kDifferenceCosts[64]).raw)};
#else
  const hn::RebindToSigned<LagCostsTag> with_sign;
  const auto doubled =
      hn::BitCast(d, hn::Abs(hn::BitCast(with_sign, hn::Add(difference, difference))));
  return hn::Add(
      hn::TableLookupBytes(hn::LoadDup128(d, kFineCosts.data()), hn::Min(doubled, hn::Set(d, 15))),
      hn::TableLookupBytes(hn::LoadDup128(d, kCoarseCosts.data()), hn::ShiftRight<4>(doubled)));
#endif
}

template <class D>
HWY_INLINE hn::Vec<PhaseTag> add_blocks(D /*tag*/, hn::Vec<D> words) {
  if constexpr (hn::MaxLanes(D()) == kCostPhases) {
    return words;
  } else {
    const hn::Half<D> half;
    return add_blocks(half, hn::Add(hn::LowerHalf(half, words), hn::UpperHalf(half, words)));
  }
}

HWY_INLINE hn::Vec<PhaseTag> sum_by_phase(LagCostsVector costs) {
  const hn::Repartition<uint16_t, LagCostsTag> words;
  const LagCostsVector zero = hn::Zero(LagCostsTag());
  return add_blocks(words,
                    hn::Add(hn::ZipLower(words, costs, zero), hn::ZipUpper(words, costs, zero)));
}

// The sums of neighbouring lanes: those of `front`, then those of `back`.
HWY_INLINE hn::Vec<PhaseTag> add_pairs(hn::Vec<PhaseTag> front, hn::Vec<PhaseTag> back) {
  return hn::Add(hn::ConcatEven(PhaseTag(), back, front), hn::ConcatOdd(PhaseTag(), back, front));
}

void lag_costs_kernel(const uint8_t* first, size_t spacing, size_t runs, LagCosts& lag_costs) {
  const LagCostsTag d;
  const PhaseTag phases;
  hn::Vec<PhaseTag> near_sums[kLagCount];
  for (auto& sums : near_sums) sums = hn::Zero(phases);
  auto far_sums = hn::Zero(phases);
  LagCostsVector control = hn::Zero(d);
  for (size_t at = 0; at < kCostRunSize; at += hn::Lanes(d)) {
    LagCostsVector near[kLagCount];
    for (auto& costs : near) costs = hn::Zero(d);
    LagCostsVector far = hn::Zero(d);
    LagCostsVector other = hn::LoadU(d, first + (runs - 1) * spacing + at);
    for (size_t run = 0; run < runs; ++run) {
      const uint8_t* from = first + run * spacing + at;
      const LagCostsVector bytes = hn::LoadU(d, from);
      for (size_t k = 0; k < kLagCount; ++k) {
        near[k] = hn::Add(near[k], difference_cost(bytes, hn::LoadU(d, from - kCostLags[k])));
      }
      far = hn::Add(far, difference_cost(bytes, other));
      other = bytes;
      const LagCostsVector below_space = hn::SaturatedSub(hn::Set(d, ' '), bytes);
      const LagCostsVector outside_white_space =
          hn::SaturatedSub(hn::Sub(bytes, hn::Set(d, kFirstWhiteSpace)),
                           hn::Set(d, kLastWhiteSpace - kFirstWhiteSpace));
      control = hn::Or(control, hn::Min(below_space, outside_white_space));
    }
    for (size_t k = 0; k < kLagCount; ++k)
      near_sums[k] = hn::Add(near_sums[k], sum_by_phase(near[k]));
    far_sums = hn::Add(far_sums, sum_by_phase(far));
  }
  for (size_t k = 0; k < kLagCount; ++k) hn::StoreU(near_sums[k], phases, lag_costs.near[k].data());
  for (size_t left = kLagCount / 2; left != 0; left /= 2) {
    for (size_t k = 0; k < left; ++k)
      near_sums[k] = add_pairs(near_sums[2 * k], near_sums[2 * k + 1]);
    far_sums = add_pairs(far_sums, far_sums);
  }
  hn::StoreU(near_sums[0], phases, lag_costs.near_totals.data());
  lag_costs.far_total = hn::GetLane(far_sums);
  lag_costs.has_control_bytes = !hn::AllTrue(d, hn::Eq(control, hn::Zero(d)));
}

HWY_INLINE LagCostsVector costs_of_runs(const uint8_t* data, std::span<const uint32_t> runs,
                                        size_t lag) {
  const LagCostsTag d;
  LagCostsVector costs = hn::Zero(d);
  for (const uint32_t run : runs) {
    const uint8_t* const from = data + run;
    costs = hn::Add(costs, difference_cost(hn::LoadU(d, from), hn::LoadU(d, from - lag)));
  }
  return costs;
}

void place_costs_kernel(const uint8_t* data, std::span<const uint32_t> runs, size_t lag,
                        PlaceCosts& costs) {
  const LagCostsTag d;
  for (size_t at = 0; at < kCostRunSize; at += hn::Lanes(d)) {
    hn::StoreU(costs_of_runs(data + at, runs, lag), d, &costs[at]);
  }
}

void scan_lags_kernel(const uint8_t* data, std::span<const uint32_t> runs,
                      std::span<const uint32_t> lags, uint16_t* totals) {
  const LagCostsTag d;
  const hn::Repartition<uint64_t, LagCostsTag> d64;
  for (const uint32_t lag : lags) {
    constexpr size_t kVectors = kCostRunSize / hn::MaxLanes(d);
    LagCostsVector costs[kVectors];
    for (auto& sums : costs) sums = hn::Zero(d);
    for (const uint32_t run : runs) {
      for (size_t i = 0; i < kVectors; ++i) {
        const size_t at = run + i * hn::MaxLanes(d);
        costs[i] += difference_cost(hn::LoadU(d, data + at - lag), hn::LoadU(d, data + at));
      }
    }
    auto sums = hn::Zero(d64);
    for (const auto& part : costs) sums += hn::SumsOf8(part);
    *totals++ = static_cast<uint16_t>(hn::GetLane(hn::SumOfLanes(d64, sums)));
  }
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(lag_costs_kernel);
HWY_EXPORT(place_costs_kernel);
HWY_EXPORT(scan_lags_kernel);

namespace {

struct SpreadRuns {
  SpreadRuns(Bytes data, size_t runs) {
    HFL_ASSERT(runs >= 2 && runs <= kMaxCostRuns && data.size() >= kMinLagCostsSize);
    // The spacing keeps the phases. It is not the size divided by `runs`, which is often a multiple
    // of an image's width: all runs would fall on the same columns.
    const size_t room = data.size() - kHistory - kCostRunSize;
    spacing = room / (8 * runs + 3) * kCostPhases;
    first = &data[kHistory + spacing / 2 / kCostPhases * kCostPhases];
  }

  static constexpr ptrdiff_t kHistory = kCostLags.back();
  const uint8_t* first;
  size_t spacing;
};

}  // namespace

void measure_lag_costs(Bytes data, size_t runs, LagCosts& lag_costs) {
  const SpreadRuns spread(data, runs);
  HFL_DISPATCH(lag_costs_kernel)(spread.first, spread.spacing, runs, lag_costs);
}

void prefetch_lag_runs(Bytes data, size_t runs) {
  const SpreadRuns spread(data, runs);
  for (size_t run = 0; run < runs; ++run) {
    const uint8_t* const bytes = spread.first + run * spread.spacing;
    prefetch_to_l1(bytes, -SpreadRuns::kHistory);
    prefetch_to_l1(bytes, kCostRunSize - SpreadRuns::kHistory);
    prefetch_to_l1(bytes, kCostRunSize - 1);
  }
}

namespace {

bool runs_fit(Bytes data, std::span<const uint32_t> runs, size_t lag) {
  return runs.size() <= kMaxCostRuns && std::ranges::all_of(runs, [&](size_t run) {
           return run >= lag && run + kCostRunSize <= data.size();
         });
}

}  // namespace

PlaceCosts measure_place_costs(Bytes data, std::span<const uint32_t> runs, size_t lag) {
  HFL_ASSERT(runs_fit(data, runs, lag));
  PlaceCosts costs;
  HFL_DISPATCH(place_costs_kernel)(data.data(), runs, lag, costs);
  return costs;
}

void scan_lags(Bytes data, std::span<const uint32_t> runs, std::span<const uint32_t> lags,
               uint16_t* totals) {
  HFL_ASSERT(lags.empty() || runs_fit(data, runs, std::ranges::max(lags)));
  HFL_DISPATCH(scan_lags_kernel)(data.data(), runs, lags, totals);
}

}  // namespace hufflane::simd
#endif
