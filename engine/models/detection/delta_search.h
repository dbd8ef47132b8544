#pragma once

#include <algorithm>

#include "engine/base/element_type.h"
#include "engine/models/detection/array_layout.h"
#include "engine/models/detection/layout_query.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

// Finds the elements and predictors that leave the smallest residuals, by their magnitudes in a
// sample. First the elements, under one delta; then the predictors for those.
class DeltaSearch {
 public:
  struct Candidate {
    ArrayLayout layout;
    size_t cost = SIZE_MAX;  // in quarter bits for each 1024 bytes of content
  };

  DeltaSearch(Bytes content, const LayoutQuery& query, PlaneSampler& sampler);

  // Tries elements of this width, in the leads and byte orders that the content suggests and the
  // query allows. A near tie goes to the first tried. That should be the widest: elements that
  // are too narrow leave residuals as small, but mix unlike bytes in a plane.
  void try_elements(uint8_t width, uint32_t channels);
  // Tries them as one counter, whose steps are large but all alike.
  void try_counter(uint8_t width);
  void try_elements_of(const ArrayLayout& layout);

  // Those worth an estimate, the cheapest first. Empty if the content was too short to sample.
  // `base_period` is that of Period.
  std::span<const Candidate> find_predictors(size_t base_period);

  // After that: the best predictor on the second-best elements, if those came close. Magnitudes
  // hardly tell the byte order if only one byte of an element is not noise.
  [[nodiscard]] std::optional<ArrayLayout> rival() const;

 private:
  size_t cost_of(const PlaneLayout& layout, size_t sample_size);
  void try_readings(uint8_t width, simd::Distances distances);
  void try_reading(const PlaneLayout& layout);
  void try_predictor(simd::Distances distances, uint32_t channels, uint32_t row);
  void try_row(uint32_t channels, size_t row);

  Bytes content_;
  const LayoutQuery& query_;
  ElementType type_;
  PlaneSampler& sampler_;
  size_t sample_size_;
  Candidate elements_;
  Candidate runner_up_;
  std::array<Candidate, 4> predictors_;
  size_t predictor_count_ = 0;
};

}  // namespace hufflane::engine
