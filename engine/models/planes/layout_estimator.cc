#include "engine/models/planes/layout_estimator.h"

#include <algorithm>

#include "engine/models/planes/plane_sample.h"
#include "simd/codes/entropy.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

using PlaneHistograms = std::array<Histogram, simd::kMaxElementWidth>;

void add_counts(const Histogram& counts, Histogram& sums) {
  for (size_t value = 0; value < counts.size(); ++value) sums[value] += counts[value];
}

// Returns the number of elements counted. A large sample is taken in equal slices of the content.
size_t count_planes(Bytes content, const PlaneLayout& layout, size_t sample_size,
                    PlaneHistograms& counts) {
  const size_t slices = divide_up(sample_size, PlaneSample::kMaxSize);
  const size_t slice_size =
      content.size() / slices / simd::kMaxElementWidth * simd::kMaxElementWidth;
  size_t counted = 0;
  for (size_t slice = 0; slice < slices; ++slice) {
    const PlaneSample sample(content.subspan(slice * slice_size, slice_size), layout,
                             sample_size / slices);
    for (size_t k = 0; k < layout.format.width; ++k) {
      Histogram more;
      simd::count_bytes(sample.plane(k), slice == 0 ? counts[k] : more);
      if (slice != 0) add_counts(more, counts[k]);
    }
    counted += sample.element_count();
  }
  return counted;
}

// The coded size of `size` bytes, of which `counted` are in `counts`.
uint64_t estimate_bits(const Histogram& counts, size_t counted, size_t size) {
  constexpr uint64_t kPartBits = 8 * (kPlaneSizeWidth + 2);
  constexpr uint64_t kCodeBits = 8 * 32;
  constexpr uint64_t kTableBitsPerSymbol = 3;
  const simd::CodeEstimate estimate = simd::estimate_code(counts);
  if (estimate.symbols <= 1) return kPartBits;
  // A sample's entropy falls short of its source's by about a bit for each symbol in it.
  const uint64_t shortfall = estimate.symbols * (size - counted);
  const uint64_t coded = (estimate.bits * uint64_t{size} + shortfall) / counted;
  return std::min(8 * uint64_t{size},
                  coded + kPartBits + kCodeBits + kTableBitsPerSymbol * estimate.symbols);
}

}  // namespace

void LayoutEstimator::enter(const PlaneLayout& layout, bool is_favourite) {
  PlaneHistograms counts;
  const size_t counted = count_planes(content_, layout, sample_size_, counts);
  if (counted == 0) return;
  const size_t width = layout.format.width;
  uint64_t bits = 0;
  for (size_t k = 0; k < width; ++k) {
    bits += estimate_bits(counts[k], counted, layout.element_count(content_.size()));
  }
  if (!bytes_bits_ && layout.format.distance == 0 && !layout.format.move_sign) {
    for (size_t k = 1; k < width; ++k) add_counts(counts[k], counts[0]);
    bytes_bits_ = width == 1 ? bits : estimate_bits(counts[0], counted * width, content_.size());
  }
  if (is_favourite) bits -= bits / 128;
  if (bits + bits / 512 < best_bits_) {
    best_bits_ = bits;
    best_ = layout;
  }
}

bool LayoutEstimator::beats_bytes() const {
  // The margin covers the sample's error, and the bytes model's gain from adapting its code.
  return best_ && bytes_bits_ && best_bits_ + best_bits_ / 32 + content_.size() / 16 < *bytes_bits_;
}

}  // namespace hufflane::engine
