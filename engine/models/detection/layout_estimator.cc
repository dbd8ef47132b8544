#include "engine/models/detection/layout_estimator.h"

#include <algorithm>

#include "engine/models/sparse/mask_cost.h"
#include "simd/codes/entropy.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

// A list's size, and a constant part.
constexpr uint64_t kPartBits = 8 * (kSizeFieldWidth + 2);
// The lanes' fields, and the fixed ones of a code table.
constexpr uint64_t kCodeBits = 8 * 32;
constexpr uint64_t kTableBitsPerSymbol = 3;

bool has_common_value(const simd::CodeEstimate& estimate, size_t counted) {
  return 256 * size_t{estimate.largest} >= kLeastCommonShare * counted;
}

}  // namespace

Cost LayoutEstimator::plane_cost(Bytes sample, const Histogram& counts, size_t size) const {
  const size_t counted = sample.size();
  const simd::CodeEstimate estimate = simd::estimate_code(counts);
  if (estimate.symbols <= 1) return kPartBits;
  Cost cost = estimate.bits + price_of(counted);
  if (query_.allows(PartKind::kSparse) && has_common_value(estimate, counted)) {
    const auto common = std::ranges::find(counts, estimate.largest) - counts.begin();
    std::array<uint8_t, simd::mask_room(PlaneSampler::kMaxSize)> mask;
    const uint8_t* const plane = sample.data();
    const simd::MaskCounts marked =
        simd::mark_others({&plane, 1}, counted, static_cast<uint8_t>(common), mask.data());
    const size_t others_bits =
        estimate.bits - std::min<size_t>(estimate.bits, dense_flag_bits(counted, marked.others));
    cost = std::min(cost, others_bits + mask_bits(counted, marked) +
                              price_of(marked.others + mask_symbols(counted, marked)));
  }
  // Each symbol that a sample has only once stands for another that it lacks. And its entropy falls
  // short of its source's by about a bit for each symbol.
  const uint64_t symbols = estimate.symbols + (counted < size ? estimate.seen_once : 0);
  const uint64_t shortfall = symbols * (size - std::min(size, counted));
  const uint64_t coded = (cost * size + shortfall) / counted;
  return std::min(8 * uint64_t{size}, coded + kPartBits + kCodeBits +
                                          kTableBitsPerSymbol * std::min<uint64_t>(symbols, 256));
}

Cost LayoutEstimator::plane_cost(Bytes sample, size_t size) const {
  Histogram counts;
  simd::count_bytes(sample, counts);
  return plane_cost(sample, counts, size);
}

Cost LayoutEstimator::one_code_cost(Bytes sample, size_t size) const {
  if (sample.empty()) return 0;
  Histogram counts;
  simd::count_bytes(sample, counts);
  return (simd::estimate_code(counts).bits + price_of(sample.size())) * size / sample.size();
}

void LayoutEstimator::enter(const ArrayLayout& layout, size_t sample_size, bool is_as_before) {
  const simd::ElementFormat& format = layout.planes.format;
  const PlaneSample sample =
      sampler_.planes(content_, layout.planes, sample_size, query_.allows_second_form());
  const size_t counted = sample.element_count;
  if (counted == 0) return;
  const size_t elements = layout.planes.element_count(content_.size());
  Cost cost = 0;
  if (sample.mask) {
    cost = mask_bits(counted, *sample.mask) + price_of(mask_symbols(counted, *sample.mask));
    cost = cost * elements / counted + kPartBits;
  }
  Histogram all_counts{};
  for (size_t k = 0; k < format.width; ++k) {
    const Bytes plane = sample.plane(k);
    Histogram counts;
    simd::count_bytes(plane, counts);
    cost += plane_cost(plane, counts, elements * plane.size() / counted);
    simd::add_counts(all_counts, counts, all_counts);
  }
  if (!contest_.has_plain() && format.recoding == simd::Recoding::kNone) {
    // The planes' counts add up to those of the bytes, but a mask depends on their order too.
    const Bytes planes(sample.planes[0], counted * format.width);
    if (format.width == 1) {
      contest_.enter_plain(cost);
    } else if (sample.mask || has_common_value(simd::estimate_code(all_counts), planes.size())) {
      contest_.enter_plain(
          plane_cost(sampler_.residuals(content_, {}, sample_size), content_.size()));
    } else {
      contest_.enter_plain(plane_cost(planes, all_counts, content_.size()));
    }
  }
  cost += delta_price(cost, format, query_.effort());
  contest_.enter_elements(layout, cost, is_as_before);
}

void LayoutEstimator::enter_records(size_t size) {
  using enum ColumnPredictor;
  const size_t count = content_.size() / size;
  const size_t sampled =
      query_.effort().searches_widely() ? count : std::clamp<size_t>(count / 32, 128, 256);
  const uint32_t row = query_.hints.row > 1 && query_.hints.row < count ? query_.hints.row : 0;
  ArrayLayout layout{{}, 0, 0, {static_cast<uint8_t>(size), row}};
  std::array<Cost, HFL_MAX_RECORD> least;
  least.fill(8 * uint64_t{count});
  const bool hinted = query_.hints.record >= kLeastRecordSize;
  std::optional<Cost> one_code;
  for (const ColumnPredictor predictor : {kNone, kPrevious, kLinear, kAbove, kPreviousAndAbove}) {
    if (predictor == kAbove && row == 0) break;
    const Bytes columns =
        sampler_.columns(content_, size, layout.records.column_format(predictor), sampled * size);
    const size_t counted = columns.size() / size;
    if (predictor == kNone && !hinted) one_code = one_code_cost(columns, count * size);
    for (size_t k = 0; k < size && counted != 0; ++k) {
      ColumnPredictor& chosen = layout.records.predictors[k];
      // A second delta helps only where the first did.
      if (least[k] == kPartBits || (predictor == kLinear && chosen == kNone)) continue;
      const Cost cost = plane_cost(columns.subspan(k * counted, counted), count);
      if ((predictor == kNone ? cost : kAgainstColumnDelta.more_than(cost)) >= least[k]) continue;
      least[k] = cost;
      chosen = predictor;
    }
  }
  Cost cost = 0;
  for (size_t k = 0; k < size; ++k) cost += least[k];
  if (size == query_.likely_record) return contest_.enter_likely_records(layout, cost);
  contest_.enter_records(layout, cost, one_code);
}

}  // namespace hufflane::engine
