#include "engine/models/detection/layout_estimator.h"

#include <algorithm>

#include "engine/models/detection/delta_search.h"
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

uint64_t LayoutEstimator::price_of(size_t symbols) const {
  return settings_.level == kMaxLevel ? 0 : symbols * kSymbolPrice / 16;
}

uint64_t LayoutEstimator::plane_bits(Bytes sample, const Histogram& counts, size_t size) const {
  const size_t counted = sample.size();
  const simd::CodeEstimate estimate = simd::estimate_code(counts);
  if (estimate.symbols <= 1) return kPartBits;
  uint64_t bits = estimate.bits + price_of(counted);
  if (settings_.format_version > 1 && has_common_value(estimate, counted)) {
    const auto common = std::ranges::find(counts, estimate.largest) - counts.begin();
    std::array<uint8_t, simd::mask_room(PlaneSampler::kMaxSize)> mask;
    const uint8_t* const plane = sample.data();
    const simd::MaskCounts marked =
        simd::mark_others({&plane, 1}, counted, static_cast<uint8_t>(common), mask.data());
    const size_t others_bits =
        estimate.bits - std::min<size_t>(estimate.bits, dense_flag_bits(counted, marked.others));
    bits = std::min(bits, others_bits + mask_bits(counted, marked) +
                              price_of(marked.others + mask_symbols(counted, marked)));
  }
  // Each symbol that a sample has only once stands for another that it lacks. And its entropy falls
  // short of its source's by about a bit for each symbol.
  const uint64_t symbols = estimate.symbols + (counted < size ? estimate.seen_once : 0);
  const uint64_t shortfall = symbols * (size - std::min(size, counted));
  const uint64_t coded = (bits * size + shortfall) / counted;
  return std::min(8 * uint64_t{size}, coded + kPartBits + kCodeBits +
                                          kTableBitsPerSymbol * std::min<uint64_t>(symbols, 256));
}

uint64_t LayoutEstimator::plane_bits(Bytes sample, size_t size) const {
  Histogram counts;
  simd::count_bytes(sample, counts);
  return plane_bits(sample, counts, size);
}

uint64_t LayoutEstimator::one_code_bits(Bytes sample, size_t size) const {
  if (sample.empty()) return 0;
  Histogram counts;
  simd::count_bytes(sample, counts);
  return (simd::estimate_code(counts).bits + price_of(sample.size())) * size / sample.size();
}

void LayoutEstimator::keep_if_best(const ArrayLayout& layout, uint64_t bits) {
  if (bits + bits / 512 >= best_bits_) return;
  best_bits_ = bits;
  best_ = layout;
}

void LayoutEstimator::enter(const ArrayLayout& layout, size_t sample_size, bool is_favourite) {
  const simd::ElementFormat& format = layout.planes.format;
  const PlaneSample sample =
      sampler_.planes(content_, layout.planes, sample_size, settings_.format_version > 1);
  const size_t counted = sample.element_count;
  if (counted == 0) return;
  const size_t elements = layout.planes.element_count(content_.size());
  uint64_t bits = 0;
  if (sample.mask) {
    bits = mask_bits(counted, *sample.mask) + price_of(mask_symbols(counted, *sample.mask));
    bits = bits * elements / counted + kPartBits;
  }
  Histogram all_counts{};
  for (size_t k = 0; k < format.width; ++k) {
    const Bytes plane = sample.plane(k);
    Histogram counts;
    simd::count_bytes(plane, counts);
    bits += plane_bits(plane, counts, elements * plane.size() / counted);
    simd::add_counts(all_counts, counts, all_counts);
  }
  if (!bytes_bits_ && format.recoding == simd::Recoding::kNone) {
    // The planes' counts add up to those of the bytes, but a mask depends on their order too.
    const Bytes planes(sample.planes[0], counted * format.width);
    if (format.width == 1) {
      bytes_bits_ = bits;
    } else if (sample.mask || has_common_value(simd::estimate_code(all_counts), planes.size())) {
      bytes_bits_ = plane_bits(sampler_.residuals(content_, {}, sample_size), content_.size());
    } else {
      bytes_bits_ = plane_bits(planes, all_counts, content_.size());
    }
  }
  bits += delta_price(bits, format, settings_.level);
  keep_if_best(layout, is_favourite ? bits - bits / 128 : bits);
}

void LayoutEstimator::enter_records(uint8_t size, uint32_t row, size_t sampled) {
  using enum ColumnPredictor;
  ArrayLayout layout{{}, 0, 0, {size, row}};
  const size_t count = content_.size() / size;
  std::array<uint64_t, HFL_MAX_RECORD> least;
  least.fill(8 * uint64_t{count});
  uint64_t pooled_bits = 0;
  for (const ColumnPredictor predictor : {kNone, kPrevious, kLinear, kAbove, kPreviousAndAbove}) {
    if (predictor == kAbove && row == 0) break;
    const Bytes columns =
        sampler_.columns(content_, size, layout.records.column_format(predictor), sampled * size);
    const size_t counted = columns.size() / size;
    if (predictor == kNone) pooled_bits = one_code_bits(columns, count * size);
    for (size_t k = 0; k < size && counted != 0; ++k) {
      ColumnPredictor& chosen = layout.records.predictors[k];
      // A second delta helps only where the first did.
      if (least[k] == kPartBits || (predictor == kLinear && chosen == kNone)) continue;
      const uint64_t bits = plane_bits(columns.subspan(k * counted, counted), count);
      // A sum costs time, and so small a sample errs by about this much.
      if (bits + (predictor == kNone ? 0 : bits / 32) >= least[k]) continue;
      least[k] = bits;
      chosen = predictor;
    }
  }
  uint64_t bits = 0;
  for (size_t k = 0; k < size; ++k) bits += least[k];
  // In programs and other mixed content, the few places sampled may all be unlike the rest. So
  // records that no hint names must also beat one code for those same bytes, and by far.
  const bool hinted = settings_.record >= kLeastRecordSize;
  if (!hinted && bits > pooled_bits - pooled_bits / 8) return;
  // Records are slower than elements, and their columns' samples flatter them.
  keep_if_best(layout, bits + bits / 32);
}

bool LayoutEstimator::beats_bytes() const {
  // The margin covers the sample's error, and the bytes model's gain from adapting its code.
  return best_ && bytes_bits_ && best_bits_ + best_bits_ / 32 + content_.size() / 16 < *bytes_bits_;
}

}  // namespace hufflane::engine
