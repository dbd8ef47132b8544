// What a few hundred sampled bytes suggest about the numbers in a stretch of a block.
#pragma once

#include "engine/models/detection/periods.h"
#include "simd/planes/planes.h"

namespace hufflane::engine {

// The lag costs of one or more pieces, pooled. Offsets count from the start of the
// pieces, which must be a multiple of 8 bytes apart.
class SampleStats {
 public:
  // How strong a sign must be to count, in halves of the usual threshold.
  enum class Standard : uint32_t { kLax = 1, kUsual = 2, kStrict = 4 };

  SampleStats() = default;
  SampleStats(Bytes piece, size_t runs);

  void add(const SampleStats& other);

  // A bright or dim image has no control bytes either, but is smoother than text.
  [[nodiscard]] bool looks_like_text() const {
    return !has_control_bytes_ && !is_smooth_at(best_lag_);
  }
  // Also true of tables and indented text, whose runs make them smooth, and of a few flat images.
  [[nodiscard]] bool may_be_text() const {
    return !has_control_bytes_ && 2 * near_totals_[best_lag_] > far_total_;
  }
  // The period with which calm and noisy bytes alternate; 1 if they do not.
  [[nodiscard]] uint8_t width(Standard standard = Standard::kUsual) const;
  // Of elements of this width, which divides 8.
  [[nodiscard]] PlaceProfile profile(size_t width) const;
  [[nodiscard]] bool is_smooth() const { return is_smooth_at(best_lag_); }
  // The distance in bytes at which bytes are most alike.
  [[nodiscard]] size_t lag() const { return simd::kCostLags[best_lag_]; }
  // Whether near elements are so much more alike than far ones that a delta may pay.
  [[nodiscard]] bool favours_delta(size_t width, Standard standard = Standard::kUsual) const;

  // False if `next` clearly holds other elements. Doubt joins, so that noise starts no new region.
  [[nodiscard]] bool agrees_with(const SampleStats& next) const;
  // The mean difference of the two sets of costs; comparable only between calls.
  [[nodiscard]] uint32_t distance_to(const SampleStats& other) const;

 private:
  static constexpr size_t kLags = simd::kCostLags.size();
  using PhaseCosts = std::array<uint32_t, simd::kCostPhases>;

  void find_best_lag();
  // Under two bits a byte.
  [[nodiscard]] bool is_smooth_at(size_t lag_index) const {
    return near_totals_[lag_index] < 4 * samples_;
  }
  // Under an eighth of a bit.
  [[nodiscard]] bool is_flat_at(size_t lag_index) const {
    return 4 * near_totals_[lag_index] < samples_;
  }
  // The costs at the lag that best tells an element's bytes apart.
  [[nodiscard]] const PhaseCosts& telling_costs() const;

  std::array<PhaseCosts, kLags> near_{};
  std::array<uint32_t, kLags> near_totals_{};
  uint32_t far_total_ = 0;
  uint32_t samples_ = 0;
  size_t best_lag_ = 0;  // index into simd::kCostLags
  bool has_control_bytes_ = false;
};

}  // namespace hufflane::engine
