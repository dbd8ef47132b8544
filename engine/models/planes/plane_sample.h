#pragma once

#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {

// The planes that a layout would give, for short runs spread evenly over some content. Layouts
// sampled at the same size see nearly the same bytes, so their differences are not chance.
class PlaneSample {
 public:
  static constexpr size_t kRunSize = 64;
  static constexpr size_t kMaxSize = 8192;

  // Takes up to `size` bytes, in whole runs; none if the content is too short for one.
  PlaneSample(Bytes content, const PlaneLayout& layout, size_t size);

  [[nodiscard]] size_t element_count() const { return element_count_; }
  [[nodiscard]] Bytes plane(size_t index) const {
    return Bytes(planes_).subspan(index * element_count_, element_count_);
  }

 private:
  alignas(64) std::array<uint8_t, kMaxSize> planes_;
  size_t element_count_ = 0;
};

}  // namespace hufflane::engine
