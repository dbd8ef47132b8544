// The one place where the ways to code a region compete. Whoever has estimated one enters its cost
// here, and every margin by which one must beat another stands below, with its reason.
#pragma once

#include <optional>

#include "engine/base/levels.h"
#include "engine/models/detection/array_layout.h"

namespace hufflane::engine {

// The unit of every estimate: the coded size in bits, plus the level's price for decoding time.
using Cost = uint64_t;

inline Cost symbols_price(size_t symbols, const Level& level) {
  return symbols * level.prices.symbol / 16;
}

// What the running sums after the first must save, out of `cost`.
inline Cost delta_price(Cost cost, const simd::ElementFormat& format, const Level& level) {
  const size_t further_deltas = std::max<size_t>(format.delta_count(), 1) - 1;
  return level.prices.delta_share == 0 ? 0 : cost * further_deltas / level.prices.delta_share;
}

// One part in `share` of a cost.
struct Margin {
  Cost share;

  [[nodiscard]] constexpr Cost more_than(Cost cost) const { return cost + cost / share; }
  [[nodiscard]] constexpr Cost less_than(Cost cost) const { return cost - cost / share; }
};

// Layouts are entered from the simplest, and a smaller lead is chance.
inline constexpr Margin kOverEarlierLayout{512};
// The layout of the region before is favoured, since the same one saves a border and a part.
inline constexpr Margin kForLayoutBefore{128};
// Records are slower than elements, and their columns' samples flatter them.
inline constexpr Margin kAgainstRecords{32};
// In programs and other mixed content, the few places sampled may all be unlike the rest. So
// records that no hint names must also beat one code for those same bytes, and by far.
inline constexpr Margin kRecordsOverOneCode{8};
// A column's running sum costs time, and so small a sample errs by about this much.
inline constexpr Margin kAgainstColumnDelta{32};
// Any layout against plain bytes: the sample's error.
inline constexpr Margin kAgainstLayouts{32};
// And a bit for this many bytes, which is what the bytes model gains from adapting its code.
inline constexpr size_t kBytesForAdaptingBit = 16;
// A scaled or dictionary part against the region's own layout: the error of both samples.
inline constexpr Margin kAgainstColumns{48};
// A column that cuts a region leaves another part, whose planes start afresh.
inline constexpr Cost kCostOfCut = 8 * 64;
// Under a delta, the first element stands out in each plane, unseen by any sample. That is most of
// the size of a regular axis of time, and a column's integers start from 0 instead.
inline constexpr Cost kCostOfFirstResidual = 8 * 10;
// A dictionary decodes more slowly than a scaled part.
inline constexpr Margin kAgainstDictionary{64};

inline bool beats_plain_layouts(Cost column, Cost plain) {
  return kAgainstColumns.more_than(column) < plain;
}

inline bool beats_scaled(Cost dictionary, Cost scaled, const Level& level) {
  return (level.prices.symbol == 0 ? dictionary : kAgainstDictionary.more_than(dictionary)) <
         scaled;
}

// Two lengths and an offset take about 20 bits, but a search finds longer matches than the screen.
inline constexpr Cost kMatchCost = 16;
// What no match covers is the costlier share of the bytes, and gets no layout. So a literal costs
// this much in an array, and elsewhere the region's mean, but no less than the second figure.
inline constexpr Cost kArrayLiteralCost = 7;
inline constexpr Cost kLeastLiteralCost = 3;
// The screen misses short matches, so repeats that halve a region seem to save only this much.
inline constexpr Margin kRepeatsSeemToHalve{3};
// For the same reason repeats that pay may seem to lose by this much: to plain bytes, and to a
// layout.
inline constexpr Margin kForRepeatsOverPlain{2};
inline constexpr Margin kForRepeatsOverLayout{4};
// An estimate misses what adaptive codes and sparse parts gain, but seldom by more than this.
inline constexpr Margin kRepeatsBeyondDoubt{4};
// Matches take longer to decode than other bytes, wherever that has a price.
inline constexpr Margin kAgainstRepeats{64};

// How to code a region.
struct Choice {
  std::optional<ArrayLayout> layout;  // none: plain bytes
  std::optional<Cost> cost;           // none if nothing had to be estimated
};

class Contest {
 public:
  // For `size` bytes of content.
  explicit Contest(size_t size) : size_(size) {}

  void enter_plain(Cost cost) { plain_cost_ = cost; }
  void enter_elements(const ArrayLayout& layout, Cost cost, bool is_as_before);
  // `one_code_cost` is that of the sampled bytes under one code; none if a hint names the records.
  void enter_records(const ArrayLayout& layout, Cost cost, std::optional<Cost> one_code_cost);
  // Records that the wide search has seen all over a block. Quantised weights gain only a few
  // percent, and that search codes the block the default way too, so no margin holds against them.
  void enter_likely_records(const ArrayLayout& layout, Cost cost);

  [[nodiscard]] bool has_plain() const { return plain_cost_.has_value(); }
  // The leading layout so far. None if none was entered.
  [[nodiscard]] const std::optional<ArrayLayout>& best() const { return best_; }
  [[nodiscard]] Cost best_cost() const { return best_cost_; }

  // With a `required` layout plain bytes cannot win, and that stands in if no layout was entered.
  [[nodiscard]] Choice winner(const std::optional<ArrayLayout>& required) const;

 private:
  void enter_layout(const ArrayLayout& layout, Cost cost);

  size_t size_;
  std::optional<Cost> plain_cost_;
  std::optional<ArrayLayout> best_;
  Cost best_cost_ = UINT64_MAX;
  bool best_is_likely_ = false;
};

// Repeats come after the layouts, against the winner among those. A search for them takes several
// times as long as all else, so estimates only decide whether to run it. Its real size then counts.

// False if so few of the probed bytes are in matches that no estimate is needed.
bool may_have_repeats(size_t covered, size_t probed, RepeatsUse use);
bool repeats_are_worth_a_trial(Cost cost, Cost otherwise, RepeatsUse use, bool is_array);
// Whether a repeats part of this real cost needs no comparison with the real size of the other way.
bool repeats_surely_win(Cost cost, Cost estimate_otherwise, const Level& level);
bool repeats_win(size_t size, size_t size_otherwise, const Level& level);

// Regions that lose, but lie between winners and take up to this, join them: a second repeats part
// would cost more in tables, and lose the sources in between.
inline constexpr size_t kLongestBridgedGap = 16 << 10;

}  // namespace hufflane::engine
