#pragma once

#include "engine/base/settings.h"
#include "engine/models/detection/array_layout.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

// Estimates the cost of some content under each layout entered, and keeps the best. A cost is the
// coded size in bits, and below the highest level a price for the symbols to decode.
class LayoutEstimator {
 public:
  LayoutEstimator(Bytes content, const Settings& settings, PlaneSampler& sampler)
      : content_(content), settings_(settings), sampler_(sampler) {}

  // Counts about `sample_size` bytes. A near tie goes to a favourite, or else to the layout entered
  // first.
  void enter(const ArrayLayout& layout, size_t sample_size, bool is_favourite = false);

  // Chooses each column's predictor, from about `sampled` records. Unless a hint names them,
  // records are entered only if they are clearly better than plain bytes.
  void enter_records(uint8_t size, uint32_t row, size_t sampled);

  // None if the content was too short to sample.
  [[nodiscard]] const std::optional<ArrayLayout>& best() const { return best_; }
  [[nodiscard]] uint64_t best_bits() const { return best_bits_; }

  // Whether the best is clearly smaller than plain bytes, whose cost is learnt from the first
  // layout that recodes nothing.
  [[nodiscard]] bool beats_bytes() const;

 private:
  // Of `size` bytes like those of `sample`, whose counts are given.
  [[nodiscard]] uint64_t plane_bits(Bytes sample, const Histogram& counts, size_t size) const;
  [[nodiscard]] uint64_t plane_bits(Bytes sample, size_t size) const;
  // The same without a mask, so that the order of the sample does not matter.
  [[nodiscard]] uint64_t one_code_bits(Bytes sample, size_t size) const;
  [[nodiscard]] uint64_t price_of(size_t symbols) const;
  void keep_if_best(const ArrayLayout& layout, uint64_t bits);

  Bytes content_;
  const Settings& settings_;
  PlaneSampler& sampler_;
  std::optional<ArrayLayout> best_;
  uint64_t best_bits_ = UINT64_MAX;
  std::optional<uint64_t> bytes_bits_;
};

}  // namespace hufflane::engine
