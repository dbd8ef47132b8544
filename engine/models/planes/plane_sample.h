#pragma once

#include "engine/base/buffer.h"
#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {

// The planes that a layout would give, for some of the elements.
struct PlaneSample {
  simd::MutablePlanes planes{};
  size_t element_count = 0;  // sampled; 0 if the content is too short
  // If so many elements are zero that they are better left out of all planes by one mask.
  std::optional<simd::MaskCounts> mask;

  [[nodiscard]] Bytes plane(size_t index) const {
    return {planes[index], mask ? mask->others : element_count};
  }
};

// Samples short runs spread evenly over some content. Layouts sampled at the same size see nearly
// the same bytes, so their differences are not chance. A result lasts until the next call.
class PlaneSampler {
 public:
  // A run starts and ends on a whole element of every width.
  static constexpr size_t kGrain = 24;
  static constexpr size_t kRunSize = 4 * kGrain;
  static constexpr size_t kMaxSize = 512 * kRunSize;

  // As simd::take_residuals gives them, for up to `size` bytes of the content. None if that is too
  // short for a run, or if the deltas reach over more than a quarter of it.
  Bytes residuals(Bytes content, const PlaneLayout& layout, size_t size);

  PlaneSample planes(Bytes content, const PlaneLayout& layout, size_t size, bool allows_mask);

  // For records, `format` being that of a column: up to `size` bytes as columns, one after another.
  Bytes columns(Bytes content, size_t record_size, const simd::ElementFormat& format, size_t size);

 private:
  uint8_t* residual_room();
  uint8_t* plane_room();

  Buffer room_;
};

}  // namespace hufflane::engine
