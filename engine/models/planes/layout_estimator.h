#pragma once

#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {

// Estimates the coded size of some content under each layout entered, and keeps the best.
class LayoutEstimator {
 public:
  // Each estimate counts about `sample_size` bytes.
  LayoutEstimator(Bytes content, size_t sample_size)
      : content_(content), sample_size_(sample_size) {}

  // A near tie goes to a favourite, or else to the layout entered first.
  void enter(const PlaneLayout& layout, bool is_favourite = false);

  // None if the content was too short to sample.
  [[nodiscard]] const std::optional<PlaneLayout>& best() const { return best_; }

  // Whether the best is clearly smaller than the bytes model, whose size is learnt from the first
  // layout that has neither sign move nor delta.
  [[nodiscard]] bool beats_bytes() const;

 private:
  Bytes content_;
  size_t sample_size_;
  std::optional<PlaneLayout> best_;
  uint64_t best_bits_ = UINT64_MAX;
  std::optional<uint64_t> bytes_bits_;
};

}  // namespace hufflane::engine
