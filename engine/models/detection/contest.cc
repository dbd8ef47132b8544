#include "engine/models/detection/contest.h"

namespace hufflane::engine {

void Contest::enter_layout(const ArrayLayout& layout, Cost cost) {
  if (kOverEarlierLayout.more_than(cost) >= best_cost_) return;
  best_cost_ = cost;
  best_ = layout;
  best_is_likely_ = false;
}

void Contest::enter_elements(const ArrayLayout& layout, Cost cost, bool is_as_before) {
  enter_layout(layout, is_as_before ? kForLayoutBefore.less_than(cost) : cost);
}

void Contest::enter_records(const ArrayLayout& layout, Cost cost,
                            std::optional<Cost> one_code_cost) {
  if (one_code_cost && cost > kRecordsOverOneCode.less_than(*one_code_cost)) return;
  enter_layout(layout, kAgainstRecords.more_than(cost));
}

void Contest::enter_likely_records(const ArrayLayout& layout, Cost cost) {
  enter_layout(layout, cost);
  best_is_likely_ = best_ == layout;
}

Choice Contest::winner(const std::optional<ArrayLayout>& required) const {
  if (!best_) return {required, required ? std::nullopt : plain_cost_};
  const Cost with_margins =
      best_is_likely_ ? best_cost_
                      : kAgainstLayouts.more_than(best_cost_) + size_ / kBytesForAdaptingBit;
  const bool beats_plain = plain_cost_ && with_margins < *plain_cost_;
  return required || beats_plain ? Choice{best_, best_cost_} : Choice{std::nullopt, plain_cost_};
}

bool may_have_repeats(size_t covered, size_t probed, RepeatsUse use) {
  const size_t least_share = use == RepeatsUse::kWhereHalving ? 3 : 64;
  return covered * least_share > probed;
}

bool repeats_are_worth_a_trial(Cost cost, Cost otherwise, RepeatsUse use, bool is_array) {
  if (use == RepeatsUse::kWhereHalving) return cost < kRepeatsSeemToHalve.less_than(otherwise);
  return cost < (is_array ? kForRepeatsOverLayout : kForRepeatsOverPlain).more_than(otherwise);
}

bool repeats_surely_win(Cost cost, Cost estimate_otherwise, const Level& level) {
  // After a slow search, the other way adds little time.
  return level.repeats.use != RepeatsUse::kByMeasure &&
         cost < kRepeatsBeyondDoubt.less_than(estimate_otherwise);
}

bool repeats_win(size_t size, size_t size_otherwise, const Level& level) {
  return (level.prices.symbol == 0 ? size : kAgainstRepeats.more_than(size)) < size_otherwise;
}

}  // namespace hufflane::engine
