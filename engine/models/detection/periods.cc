#include "engine/models/detection/periods.h"

#include <algorithm>
#include <numeric>

#include "engine/base/sampling.h"
#include "simd/ops/assert.h"
#include "simd/planes/planes.h"

namespace hufflane::engine {
namespace {

constexpr size_t kLongestPeriod = kMaxFoundChannels * simd::kMaxElementWidth;

// Offsets of runs, spread evenly from `first` on; each is a multiple of `grain`.
void spread_runs(size_t content_size, size_t first, size_t grain, std::span<uint32_t> runs) {
  const size_t first_grain = divide_up(first, grain);
  const size_t grains = (content_size - simd::kCostRunSize) / grain + 1 - first_grain;
  const size_t spacing = grains / runs.size();
  for (size_t run = 0; run < runs.size(); ++run) {
    runs[run] =
        static_cast<uint32_t>((first_grain + run * spacing + golden_step(run, spacing)) * grain);
  }
}

struct PeriodLags {
  std::array<uint32_t, kLongestPeriod> lags{};
  size_t count = 0;
};

// By width, the size of every tuple that is looked for; for any width, of every record too.
constexpr auto kPeriodLags = [] {
  std::array<PeriodLags, simd::kMaxElementWidth + 1> all{};
  for (uint32_t lag = 1; lag <= kLongestPeriod; ++lag) {
    bool any = lag <= kMaxFoundRecord;
    for (const size_t width : {1, 2, 3, 4, 8}) {
      if (lag % width != 0 || lag / width > kMaxFoundChannels) continue;
      all[width].lags[all[width].count++] = lag;
      any = true;
    }
    if (any) all[0].lags[all[0].count++] = lag;
  }
  return all;
}();

// The few least of many costs, each above its lag.
template <size_t kSize>
class Shortlist {
 public:
  Shortlist() { entries_.fill(UINT64_MAX); }

  void scan(Bytes content, std::span<const uint32_t> runs, std::span<const uint32_t> lags) {
    std::array<uint16_t, kMostLags> totals;
    HFL_ASSERT(lags.size() <= totals.size());
    simd::scan_lags(content, runs, lags, totals.data());
    for (size_t i = 0; i < lags.size(); ++i) {
      const uint64_t entry = uint64_t{totals[i]} << 32 | lags[i];
      if (entry >= entries_.back()) continue;
      entries_.back() = entry;
      std::rotate(std::upper_bound(entries_.begin(), entries_.end() - 1, entry), entries_.end() - 1,
                  entries_.end());
    }
  }

  // The best first. Returns how many there are.
  size_t copy_lags(std::array<uint32_t, kSize>& lags) const {
    size_t count = 0;
    for (; count < kSize && entries_[count] != UINT64_MAX; ++count) {
      lags[count] = static_cast<uint32_t>(entries_[count]);
    }
    return count;
  }

  static constexpr size_t kMostLags = 256;

 private:
  std::array<uint64_t, kSize> entries_;
};

// The runs that differ most from their left neighbours come first: blank ones fit any row.
std::array<uint32_t, simd::kMaxCostRuns> busiest_runs(Bytes content, size_t first,
                                                      uint32_t tuple_size) {
  std::array<uint32_t, 4 * simd::kMaxCostRuns> runs;
  spread_runs(content.size(), first, 1, runs);
  std::array<uint64_t, runs.size()> ranked;
  for (size_t i = 0; i < runs.size(); ++i) {
    uint16_t cost = 0;
    simd::scan_lags(content, {&runs[i], 1}, {&tuple_size, 1}, &cost);
    ranked[i] = uint64_t{cost} << 32 | runs[i];
  }
  std::ranges::sort(ranked, std::greater());
  std::array<uint32_t, simd::kMaxCostRuns> busiest;
  // Every other one, since the very busiest may be noise that no row predicts.
  for (size_t i = 0; i < busiest.size(); ++i) busiest[i] = static_cast<uint32_t>(ranked[2 * i]);
  return busiest;
}

}  // namespace

Period find_period(Bytes content, size_t width) {
  HFL_ASSERT(content.size() >= kLeastScannedSize);
  // A run for each 8 KiB keeps the scan under a twentieth of the time to code the content.
  std::array<uint32_t, simd::kMaxCostRuns> all_runs;
  const std::span<uint32_t> runs =
      std::span(all_runs).first(std::clamp<size_t>(content.size() >> 13, 4, all_runs.size()));
  spread_runs(content.size(), kLongestPeriod, 1, runs);
  const std::span<const uint32_t> lags(kPeriodLags[width].lags.data(), kPeriodLags[width].count);
  std::array<uint16_t, kLongestPeriod> totals;
  simd::scan_lags(content, runs, lags, totals.data());

  const auto best = static_cast<size_t>(
      std::min_element(totals.begin(), totals.begin() + lags.size()) - totals.begin());
  const size_t least = totals[best];
  const size_t mean =
      std::accumulate(totals.begin(), totals.begin() + lags.size(), size_t{0}) / lags.size();
  Period period{lags[best], 0};
  for (size_t i = 0; i <= best; ++i) {
    const size_t lead = totals[i] - least;
    const bool divides = lags[best] % lags[i] == 0;
    if (period.base == 0 && divides && 2 * lead <= mean - least) period.base = lags[i];
    // The best of a hundred lags is ahead by chance, by up to four standard deviations. A total's
    // variance is about the total itself.
    if ((divides || simd::kMaxElementWidth % lags[i] == 0) &&
        lead * lead <= 16 * size_t{totals[i]}) {
      period.best = lags[i];
      break;
    }
  }
  if (period.base == 0 || period.best % period.base != 0) period.base = period.best;
  return period;
}

// Every length gets a glance at a few runs, and the best of those a closer look.
RowGuesses find_rows(Bytes content, size_t tuple_size) {
  constexpr size_t kShortestRow = 8;
  constexpr size_t kLongestRow = 16384;
  constexpr size_t kGlanceRuns = 6;
  HFL_ASSERT(content.size() >= kLeastScannedSize);
  RowGuesses rows{};
  const size_t longest = std::min(kLongestRow * tuple_size, content.size() / 4);
  if (longest < kShortestRow * tuple_size) return rows;
  const auto runs = busiest_runs(content, longest, static_cast<uint32_t>(tuple_size));

  Shortlist<64> glanced;
  std::array<uint32_t, glanced.kMostLags> lags;
  for (size_t lag = kShortestRow * tuple_size; lag <= longest;) {
    size_t count = 0;
    for (; count < lags.size() && lag <= longest; lag += tuple_size) {
      lags[count++] = static_cast<uint32_t>(lag);
    }
    glanced.scan(content, std::span(runs).first(kGlanceRuns), {lags.data(), count});
  }
  std::array<uint32_t, 64> likely;
  Shortlist<rows.size()> best;
  best.scan(content, runs, {likely.data(), glanced.copy_lags(likely)});
  best.copy_lags(rows);
  return rows;
}

PlaceProfile::PlaceProfile(Bytes content, size_t lag, size_t size) : size_(size) {
  HFL_ASSERT(size <= kMaxFoundRecord && lag % size == 0);
  if (lag + 2 * simd::kCostRunSize > content.size()) return;
  std::array<uint32_t, simd::kMaxCostRuns> runs;
  spread_runs(content.size(), lag, size, runs);
  const simd::PlaceCosts costs = simd::measure_place_costs(content, runs, lag);
  add_costs(costs);
}

PlaceProfile::PlaceProfile(std::span<const uint32_t> costs, size_t size) : size_(size) {
  add_costs(costs);
}

uint8_t PlaceProfile::steepest_step(int direction) const {
  size_t lead = 0;
  int steepest = 0;
  for (size_t place = 0, before = size_ - 1; place < size_; before = place++) {
    const int step = direction * (costs_[place] - costs_[before]);
    if (step > steepest) {
      steepest = step;
      lead = place;
    }
  }
  return static_cast<uint8_t>(lead);
}

uint8_t PlaceProfile::little_endian_lead() const { return steepest_step(1); }
uint8_t PlaceProfile::big_endian_lead() const { return steepest_step(-1); }

uint8_t PlaceProfile::widened_lead() const {
  size_t start = little_endian_lead() + size_;
  for (size_t left = size_; left > 2 && costs_[(start - 1) % size_] == 0; --left) --start;
  return static_cast<uint8_t>(start % size_);
}

size_t PlaceProfile::variance() const {
  size_t sum = 0;
  size_t squares = 0;
  for (const size_t cost : std::span(costs_).first(size_)) {
    sum += cost;
    squares += cost * cost;
  }
  const size_t scale = simd::kCostRunSize / size_ * size_;
  return (size_ * squares - sum * sum) / (scale * scale);
}

size_t find_record_size(Bytes content, size_t period) {
  // What chance gives a place that is measured only once in each run.
  constexpr size_t kChanceVariance = 150;
  size_t size = 1;
  size_t explained = 0;
  for (size_t longer = 2; longer <= std::min(period, kMaxFoundRecord); ++longer) {
    if (period % longer != 0) continue;
    const size_t variance = PlaceProfile(content, period, longer).variance();
    if (variance <= explained + explained / 4 + kChanceVariance) continue;
    size = longer;
    explained = variance;
  }
  return size;
}

}  // namespace hufflane::engine
