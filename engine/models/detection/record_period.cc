#include "engine/models/detection/record_period.h"

#include <hufflane/hufflane.h>

#include <algorithm>
#include <numeric>

#include "engine/base/sampling.h"
#include "engine/models/detection/periods.h"
#include "simd/planes/planes.h"

namespace hufflane::engine {
namespace {

constexpr size_t kRecordLags = HFL_MAX_RECORD;
// Room for the lags beside the longest, with which it is compared.
constexpr size_t kFirstRunOffset = kRecordLags + 8;

// The costs of simd::scan_lags, over runs that cover up to 8 KiB.
void total_costs(Bytes content, std::span<const uint32_t> lags, uint32_t* totals) {
  constexpr size_t kMostBatches = 8;
  constexpr size_t kBatchSize = simd::kMaxCostRuns * simd::kCostRunSize;
  const size_t places = content.size() - kFirstRunOffset - simd::kCostRunSize;
  const size_t batches = std::min(places / kBatchSize, kMostBatches);
  const size_t spacing = places / (batches * simd::kMaxCostRuns);
  std::fill_n(totals, lags.size(), 0);
  for (size_t batch = 0, index = 0; batch < batches; ++batch) {
    std::array<uint32_t, simd::kMaxCostRuns> runs;
    for (uint32_t& run : runs) {
      run = static_cast<uint32_t>(kFirstRunOffset + index * spacing + golden_step(index, spacing));
      ++index;
    }
    std::array<uint16_t, kRecordLags> costs;
    simd::scan_lags(content, runs, lags, costs.data());
    for (size_t k = 0; k < lags.size(); ++k) totals[k] += costs[k];
  }
}

// A total's variance is about the total itself.
bool stands_out(uint64_t total, uint64_t usual, uint64_t deviations) {
  return total < usual && (usual - total) * (usual - total) > deviations * deviations * usual;
}

}  // namespace

size_t find_record_period(Bytes content) {
  if (content.size() < kLeastScannedSize) return 0;
  std::array<uint32_t, kRecordLags> lags;
  std::iota(lags.begin(), lags.end(), 1);
  std::array<uint32_t, kRecordLags> totals;
  total_costs(content, lags, totals.data());
  const auto best = static_cast<size_t>(std::ranges::min_element(totals) - totals.begin()) + 1;
  const size_t least = totals[best - 1];
  const size_t mean = std::accumulate(totals.begin(), totals.end(), size_t{0}) / totals.size();
  if (!stands_out(least, mean, 5)) return 0;
  // A few records back can be as good a match as one.
  size_t period = 1;
  while (best % period != 0 || 3 * (totals[period - 1] - least) > mean - least) ++period;
  return simd::kMaxElementWidth % period == 0 ? 0 : period;
}

bool has_record_period(Bytes content, size_t period) {
  if (content.size() < kLeastScannedSize) return false;
  const auto lag = static_cast<uint32_t>(period);
  // Elements of 2, 4 or 8 bytes are as alike 8 further on.
  const std::array<uint32_t, 3> lags = {lag, lag + 1, lag + 8};
  std::array<uint32_t, lags.size()> totals;
  total_costs(content, lags, totals.data());
  return stands_out(totals[0], std::min(totals[1], totals[2]), 2);
}

}  // namespace hufflane::engine
