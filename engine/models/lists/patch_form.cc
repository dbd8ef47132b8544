#include "engine/models/lists/patch_form.h"

#include <algorithm>

#include "engine/base/sampling.h"
#include "engine/models/nibbles/nibbles_part.h"
#include "engine/models/sparse/mask_cost.h"

namespace hufflane::engine {
namespace {

class PatchSurvey {
 public:
  // Takes every fourth sample first, and more only while it is in doubt whether some value has
  // `least_share`.
  PatchSurvey(Bytes patch, size_t least_share) {
    const size_t wanted = std::clamp<size_t>(patch.size() / 64, 48, kMostSamples);
    const size_t spacing = patch.size() / wanted;
    for (size_t pass = 0; pass < 4; ++pass) {
      // Loaded first, so that the cache misses overlap.
      std::array<uint8_t, kMostSamples / 4> values;
      size_t count = 0;
      for (size_t i = pass; i < wanted; i += 4) {
        values[count++] = patch[i * spacing + golden_step(i, spacing)];
      }
      uint32_t best = best_;
      for (const uint8_t value : std::span(values).first(count)) {
        best = std::max(best, static_cast<uint32_t>(++counts_[value] << 8 | value));
      }
      best_ = best;
      samples_ += count;
      const size_t best_share = share(commonest());
      if (best_share < least_share / 2 || best_share >= (least_share + 256) / 2) break;
    }
  }

  [[nodiscard]] uint8_t commonest() const { return static_cast<uint8_t>(best_); }
  // In 256ths.
  [[nodiscard]] size_t share(uint8_t value) const { return counts_[value] * 256 / samples_; }

 private:
  // A share is then known to within about a twentieth, and a count fits its byte.
  static constexpr size_t kMostSamples = 128;

  std::array<uint8_t, 256> counts_{};
  size_t samples_ = 0;
  uint32_t best_ = 0;  // a count above its value
};

// A part goes on through patches that would not have begun it, since a new part costs tables.
std::optional<uint8_t> common_value(Bytes patch, std::optional<uint8_t> before,
                                    size_t least_share) {
  const PatchSurvey survey(patch, before ? kLeastCommonShare : least_share);
  const size_t best_share = survey.share(survey.commonest());
  if (before && survey.share(*before) >= std::max(kLeastCommonShare / 3, best_share / 3)) {
    return before;
  }
  return best_share >= least_share ? std::optional(survey.commonest()) : std::nullopt;
}

size_t least_common_share(size_t size, bool spares_short_lists) {
  constexpr size_t kLittle = 8 << 10;
  constexpr size_t kTwoThirds = 171;
  return spares_short_lists && size < kLittle ? kTwoThirds : kLeastCommonShare;
}

// Pairs win back about a twentieth of a bit, by the neighbours' likeness and by finer code lengths.
bool suits_nibbles(Bytes patch, bool did_before) {
  constexpr size_t kMostLoss = 80;
  // A part goes on through what chance may add to that.
  constexpr size_t kMostLossInPart = 144;
  return patch.size() >= kLeastNibblesSize &&
         stored_nibbles_loss(patch) < (did_before ? kMostLossInPart : kMostLoss);
}

}  // namespace

PatchForm FormChoice::form_of(Bytes patch, const PatchForm& before) const {
  const std::optional<uint8_t> common =
      common_value(patch, before.common, least_common_share(list_size, spares_short_lists));
  return {common, allows_nibbles && !common && suits_nibbles(patch, before.nibbles)};
}

}  // namespace hufflane::engine
