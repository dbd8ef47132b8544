#include "engine/models/planes/layout_choice.h"

#include <algorithm>

#include "engine/models/planes/layout_estimator.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {
namespace {

// From this level on, layouts that the sample does not suggest are tried too.
constexpr int kThoroughLevel = 8;
constexpr size_t kLongestTriedDistance = 16;
// To try layouts on a text shorter than this would add a tenth to the time that it takes to code.
constexpr size_t kLongText = 256 << 10;

// What HFL_TYPE fixes. The exponents of F16 and F64 do not fill a byte, so the data decides there.
struct TypeRule {
  uint8_t width;  // 0 for any
  bool allows_plain;
  bool allows_sign_move;
};

TypeRule rule_for(hfl_type type) {
  switch (type) {
    case HFL_TYPE_BF16:
      return {2, false, true};
    case HFL_TYPE_F16:
      return {2, true, true};
    case HFL_TYPE_F32:
      return {4, false, true};
    case HFL_TYPE_F64:
      return {8, true, true};
    case HFL_TYPE_I8:
      return {1, true, false};
    case HFL_TYPE_I16:
      return {2, true, false};
    case HFL_TYPE_I32:
      return {4, true, false};
    default:
      return {0, true, true};
  }
}

// A few layouts, simplest first.
class Candidates {
 public:
  void add(simd::ElementFormat format, uint8_t head) {
    const PlaneLayout layout{format, head};
    if (std::ranges::find(all(), layout) == all().end()) layouts_[count_++] = layout;
  }

  void add_without_delta(const SampleStats& stats, TypeRule rule, uint8_t width) {
    if (rule.allows_plain) add({.width = width}, stats.head(width));
    if (rule.allows_sign_move && width > 1) {
      add({.width = width, .move_sign = true}, stats.float_head(width));
    }
  }

  void add_deltas(const SampleStats& stats, TypeRule rule, uint8_t width) {
    add({.width = width, .distance = 1}, stats.head(width));
    // Unlike channels of narrow elements pass for one wide element.
    for (uint8_t narrow = width; narrow >= std::max<uint8_t>(rule.width, 1); narrow /= 2) {
      if (stats.lag() % narrow != 0) continue;
      add({.width = narrow, .distance = static_cast<uint8_t>(stats.lag() / narrow)},
          stats.head(narrow));
    }
  }

  [[nodiscard]] std::span<const PlaneLayout> all() const {
    return std::span(layouts_).first(count_);
  }

 private:
  // Two without delta, five with, and the best of each width.
  std::array<PlaneLayout, 11> layouts_;
  size_t count_ = 0;
};

// Adds the best layout of each width, judged by a sample alone.
void add_best_of_each_width(Candidates& candidates, Bytes content, const SampleStats& stats,
                            TypeRule rule) {
  for (uint8_t width = 1; width <= simd::kMaxElementWidth; width *= 2) {
    if (rule.width != 0 && width != rule.width) continue;
    LayoutEstimator estimator(content, std::min(content.size(), PlaneSample::kMaxSize));
    Candidates simple;
    simple.add_without_delta(stats, rule, width);
    for (const PlaneLayout& layout : simple.all()) estimator.enter(layout);
    for (uint8_t distance = 1; distance <= kLongestTriedDistance; ++distance) {
      estimator.enter({{.width = width, .distance = distance}, stats.head(width)});
    }
    if (const auto best = estimator.best()) candidates.add(best->format, best->head);
  }
}

size_t sample_size_for(size_t content_size, size_t width, int level) {
  if (level >= kThoroughLevel)
    return level == kMaxLevel ? content_size : content_size / 4 + PlaneSample::kMaxSize;
  return std::clamp<size_t>(content_size / 128, 256, 1024) * std::clamp<size_t>(width, 2, 4);
}

}  // namespace

std::optional<PlaneLayout> fallback_layout(const Settings& settings) {
  const TypeRule rule = rule_for(settings.type);
  if (rule.width != 0) return PlaneLayout{{.width = rule.width, .move_sign = !rule.allows_plain}};
  return settings.model == HFL_MODEL_PLANES ? std::optional(PlaneLayout{}) : std::nullopt;
}

std::optional<PlaneLayout> choose_layout(Bytes content, const SampleStats& stats,
                                         const Settings& settings,
                                         const std::optional<PlaneLayout>& previous) {
  const std::optional<PlaneLayout> fallback = fallback_layout(settings);
  const TypeRule rule = rule_for(settings.type);
  const uint8_t width = rule.width != 0 ? rule.width : stats.width();
  const bool thorough = settings.level >= kThoroughLevel;
  if (!thorough && !fallback && content.size() < kLongText && stats.may_be_text()) {
    return std::nullopt;
  }
  const bool tries_delta = thorough || stats.favours_delta(width);
  if (width == 1 && !tries_delta) return fallback;

  Candidates candidates;
  candidates.add_without_delta(stats, rule, width);
  if (tries_delta) candidates.add_deltas(stats, rule, width);
  if (thorough) add_best_of_each_width(candidates, content, stats, rule);
  LayoutEstimator estimator(content, sample_size_for(content.size(), width, settings.level));
  for (const PlaneLayout& layout : candidates.all()) estimator.enter(layout, layout == previous);
  const bool accepted = fallback ? estimator.best().has_value() : estimator.beats_bytes();
  return accepted ? estimator.best() : fallback;
}

}  // namespace hufflane::engine
