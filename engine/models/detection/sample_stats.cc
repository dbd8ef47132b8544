#include "engine/models/detection/sample_stats.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

uint32_t gap_between(uint32_t a, uint32_t b) { return a > b ? a - b : b - a; }

}  // namespace

SampleStats::SampleStats(Bytes piece, size_t runs)
    : samples_(static_cast<uint32_t>(runs * simd::kCostRunSize)) {
  simd::LagCosts lag_costs;
  simd::measure_lag_costs(piece, runs, lag_costs);
  for (size_t k = 0; k < kLags; ++k) std::ranges::copy(lag_costs.near[k], near_[k].begin());
  std::ranges::copy(lag_costs.near_totals, near_totals_.begin());
  far_total_ = lag_costs.far_total;
  has_control_bytes_ = lag_costs.has_control_bytes;
  find_best_lag();
}

void SampleStats::add(const SampleStats& other) {
  for (size_t k = 0; k < kLags; ++k) {
    for (size_t phase = 0; phase < simd::kCostPhases; ++phase) {
      near_[k][phase] += other.near_[k][phase];
    }
    near_totals_[k] += other.near_totals_[k];
  }
  far_total_ += other.far_total_;
  samples_ += other.samples_;
  has_control_bytes_ |= other.has_control_bytes_;
  find_best_lag();
}

void SampleStats::find_best_lag() {
  // The index rides in the low bits, so the shortest of equal lags wins without a branch.
  size_t best = SIZE_MAX;
  for (size_t k = 0; k < kLags; ++k) best = std::min(best, near_totals_[k] * kLags + k);
  best_lag_ = best % kLags;
}

const SampleStats::PhaseCosts& SampleStats::telling_costs() const {
  if (best_lag_ != 0) return near_[best_lag_];
  // Lag 1 compares unlike bytes of an element, and may charge both the same. Then lag 2 tells more.
  const auto contrast = [](const PhaseCosts& costs) {
    std::array<uint32_t, 2> sums{};
    for (size_t phase = 0; phase < costs.size(); ++phase) sums[phase % 2] += costs[phase];
    return gap_between(sums[0], sums[1]);
  };
  return near_[contrast(near_[1]) > contrast(near_[0]) ? 1 : 0];
}

PlaceProfile SampleStats::profile(size_t width) const { return {telling_costs(), width}; }

uint8_t SampleStats::width(Standard standard) const {
  if (looks_like_text()) return 1;
  // Two bytes half an element apart must differ in cost: by a bit if the width is 8, and by less
  // for narrower elements, whose phases have more samples each.
  const uint32_t scale = samples_ * static_cast<uint32_t>(standard) / 32;
  const PhaseCosts& costs = telling_costs();
  std::array<uint32_t, 4> fours{};
  uint32_t contrast = 0;
  for (size_t phase = 0; phase < fours.size(); ++phase) {
    contrast = std::max(contrast, gap_between(costs[phase], costs[phase + 4]));
    fours[phase] = costs[phase] + costs[phase + 4];
  }
  if (contrast > 4 * scale) return 8;
  contrast = std::max(gap_between(fours[0], fours[2]), gap_between(fours[1], fours[3]));
  if (contrast > 6 * scale) return 4;
  return gap_between(fours[0] + fours[2], fours[1] + fours[3]) > 8 * scale ? 2 : 1;
}

bool SampleStats::favours_delta(size_t width, Standard standard) const {
  // The difference of unrelated values costs half a bit more than a value, so that much for each
  // element only breaks even. Text has runs and repeats, which no delta exploits.
  const uint32_t half_bits = looks_like_text() ? 3 : 1;
  const uint32_t needed = samples_ * half_bits * static_cast<uint32_t>(standard) / 2;
  return far_total_ > near_totals_[best_lag_] + (needed >> std::countr_zero(width));
}

bool SampleStats::agrees_with(const SampleStats& next) const {
  // A fill, such as a field's land or an image's border, costs nothing under its neighbour's delta.
  if (next.is_flat_at(best_lag_) && favours_delta(width())) return true;
  if (is_flat_at(next.best_lag_) && next.favours_delta(next.width())) return true;
  const size_t own_width = width();
  if (next.width(Standard::kStrict) > own_width) return false;
  if (own_width > 1) {
    if (next.width(Standard::kLax) < own_width) return false;
    if (next.profile(own_width).little_endian_lead() != profile(own_width).little_endian_lead())
      return false;
  }
  if (!favours_delta(own_width)) return !next.favours_delta(1, Standard::kStrict);
  const bool same_lag_serves =
      next.near_totals_[best_lag_] <= next.near_totals_[next.best_lag_] + next.samples_;
  return same_lag_serves &&
         (next.is_smooth_at(best_lag_) || next.favours_delta(own_width, Standard::kLax));
}

uint32_t SampleStats::distance_to(const SampleStats& other) const {
  // Costs are scaled to a common number of samples; they stay far below 2^32.
  constexpr uint32_t kCommonSamples = 1 << 22;
  const uint32_t own_scale = kCommonSamples / samples_;
  const uint32_t other_scale = kCommonSamples / other.samples_;
  uint32_t distance = 0;
  for (size_t k = 0; k < kLags; ++k) {
    for (size_t phase = 0; phase < simd::kCostPhases; ++phase) {
      distance += gap_between(near_[k][phase] * own_scale, other.near_[k][phase] * other_scale);
    }
  }
  return distance;
}

}  // namespace hufflane::engine
