#include "engine/models/planes/plane_sample.h"

#include <algorithm>

#include "engine/base/sampling.h"
#include "simd/planes/residuals.h"
#include "simd/planes/transpose.h"

namespace hufflane::engine {
namespace {

constexpr size_t kMostSampleRuns = PlaneSampler::kMaxSize / PlaneSampler::kRunSize;
// Elements of 3 bytes take 4.
constexpr size_t kResidualRoom = PlaneSampler::kMaxSize / 3 * 4;

// Runs of `run` elements, each starting on a multiple of `grain` and not before `reach`.
struct RunPlan {
  size_t run;
  size_t grain;
  size_t most_runs;
};

// Returns how many elements it took.
size_t sample_residuals(Bytes elements, const simd::ElementFormat& format, RunPlan plan,
                        size_t grains, uint8_t* out) {
  const size_t grains_in_run = plan.run / plan.grain;
  const size_t runs = std::min({plan.most_runs, kMostSampleRuns, grains / grains_in_run});
  const size_t earliest = divide_up(format.reach(), plan.grain);
  if (runs == 0 || earliest > grains / 4 || earliest + grains_in_run > grains) return 0;
  const size_t scaled_spacing = (grains << 16) / runs;
  const size_t spacing = scaled_spacing >> 16;
  std::array<uint32_t, kMostSampleRuns> firsts;
  for (size_t run = 0; run < runs; ++run) {
    const size_t grain =
        (run * scaled_spacing >> 16) + golden_step(run, spacing - grains_in_run + 1);
    firsts[run] = static_cast<uint32_t>(std::max(grain, earliest) * plan.grain);
  }
  simd::take_residuals(elements, format, {firsts.data(), runs}, plan.run, out);
  return runs * plan.run;
}

// One mask pays where zeros are a kind of their own, such as the fill of a field: there the other
// elements are large, and each plane would pay for the zeros. Small ones leave the upper planes
// sparse anyway, and those would be expanded twice.
bool mask_pays(size_t count, size_t nonzero, size_t over_a_byte) {
  return 16 * (count - nonzero) >= count && 3 * over_a_byte >= nonzero;
}

}  // namespace

uint8_t* PlaneSampler::residual_room() { return room_.take(kResidualRoom + kMaxSize).data(); }
uint8_t* PlaneSampler::plane_room() { return residual_room() + kResidualRoom; }

Bytes PlaneSampler::residuals(Bytes content, const PlaneLayout& layout, size_t size) {
  if (content.size() < simd::kMaxElementWidth) return {};
  const simd::ElementFormat& format = layout.format;
  // Counted without the longest lead, so that the runs lie alike for every layout.
  const size_t grains = (content.size() - simd::kMaxElementWidth) / kGrain;
  const RunPlan plan{kRunSize / format.width, kGrain / format.width, size / kRunSize};
  uint8_t* const out = residual_room();
  return {out, sample_residuals(layout.elements(content), format, plan, grains, out) *
                   format.lane_width()};
}

PlaneSample PlaneSampler::planes(Bytes content, const PlaneLayout& layout, size_t size,
                                 bool allows_mask) {
  const size_t width = layout.format.width;
  const Bytes lanes = residuals(content, layout, size);
  PlaneSample sample;
  const size_t count = sample.element_count = lanes.size() / layout.format.lane_width();
  if (count == 0) return sample;
  for (size_t k = 0; k < width; ++k) sample.planes[k] = plane_room() + k * count;
  simd::split_residuals(lanes, layout.format, sample.planes);
  if (!allows_mask || width == 1) return sample;

  uint8_t* const mask = residual_room();
  const std::span<const uint8_t* const> planes(sample.planes.data(), width);
  const size_t over_a_byte = simd::mark_others(planes.subspan(1), count, 0, mask).others;
  const simd::MaskCounts counts = simd::mark_others(planes, count, 0, mask);
  if (mask_pays(count, counts.others, over_a_byte)) {
    for (size_t k = 0; k < width; ++k) simd::gather_others(sample.plane(k), mask, sample.planes[k]);
    sample.mask = counts;
  }
  return sample;
}

Bytes PlaneSampler::columns(Bytes content, size_t record_size, const simd::ElementFormat& format,
                            size_t size) {
  constexpr size_t kRecordsInRun = 16;
  simd::ElementFormat bytewise = format;
  for (uint32_t& distance : bytewise.distances) distance *= static_cast<uint32_t>(record_size);
  const size_t run = kRecordsInRun * record_size;
  const RunPlan plan{run, record_size, std::min(size, kMaxSize) / run};
  const size_t taken =
      sample_residuals(content, bytewise, plan, content.size() / record_size, residual_room());
  simd::split_columns({residual_room(), taken}, record_size, plane_room(), taken / record_size);
  return {plane_room(), taken};
}

}  // namespace hufflane::engine
