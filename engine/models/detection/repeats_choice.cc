#include "engine/models/detection/repeats_choice.h"

#include <algorithm>

#include "engine/models/detection/layout_estimator.h"

namespace hufflane::engine {
namespace {

// In less than this, the fields of a repeats part take most of what it could save.
constexpr size_t kLeastRepeatsSize = 128;

// Arrays are coded so fast that a whole screen would show, and most fail a lax test of their front.
// That is one part in this many, but a few cells at least.
constexpr size_t front_share(RepeatsUse use) { return use == RepeatsUse::kWhereHalving ? 8 : 4; }
constexpr size_t kLeastFrontCells = 4;
// One or two probes say little, so a shorter region is judged with its neighbours.
constexpr size_t kLeastJudgedCells = 6;

Cost repeats_cost(const RepeatsTally& tally, size_t size, Cost literal_cost_per_kib) {
  const Cost per_kib_probed =
      (tally.probed - tally.covered) * literal_cost_per_kib + 1024 * kMatchCost * tally.matches;
  return per_kib_probed / tally.probed * size / 1024;
}

}  // namespace

Cost RepeatsChoice::cost_as_it_is(Bytes content, const Region& region, const LayoutQuery& query) {
  if (region.cost_per_kib) return *region.cost_per_kib * content.size() / 1024;
  Contest contest(content.size());
  LayoutEstimator(content, query, sampler_, contest)
      .enter({}, std::clamp<size_t>(content.size() / 64, 384, 3072));
  return contest.winner(std::nullopt).cost.value_or(8 * content.size());
}

RepeatsChoice::Verdict RepeatsChoice::judge(Bytes block, size_t start, const Region& region,
                                            const LayoutQuery& query) {
  const RepeatsUse use = query.effort().repeats.use;
  const Bytes content = block.subspan(start, region.size);
  // Where only size counts, an array gets the wider margin of plain bytes.
  const bool is_timed_array = region.layout && !query.effort().tries_every_model;
  std::optional<Cost> otherwise;
  const auto verdict_of = [&](const RepeatsTally& tally, RepeatsUse standard) -> Verdict {
    if (!may_have_repeats(tally.covered, tally.probed, standard)) return {};
    if (!otherwise) otherwise = cost_as_it_is(content, region, query);
    const Cost literal_cost =
        region.layout ? 1024 * kArrayLiteralCost
                      : std::max<Cost>(*otherwise * 1024 / region.size, 1024 * kLeastLiteralCost);
    return {repeats_are_worth_a_trial(repeats_cost(tally, region.size, literal_cost), *otherwise,
                                      standard, is_timed_array),
            *otherwise, tally};
  };
  const size_t front =
      std::max(region.size / front_share(use), kLeastFrontCells * profile_.cell_size());
  if (region.layout && use != RepeatsUse::kByMeasure && front < region.size &&
      !verdict_of(profile_.tally(start, start + front), RepeatsUse::kWhereTheyPay).wins &&
      !profile_.has_long_repeats(content)) {
    return {};
  }
  const size_t least = use == RepeatsUse::kByMeasure ? 0 : kLeastJudgedCells * profile_.cell_size();
  const size_t around = (least - std::min(least, region.size)) / 2;
  return verdict_of(profile_.tally(start - std::min(start, around),
                                   std::min(start + region.size + around, block.size())),
                    use);
}

std::span<const RepeatsTrial> RepeatsChoice::choose(Bytes block, std::span<const Region> regions,
                                                    const LayoutQuery& query, MatchFinder& finder) {
  const RepeatsUse use = query.effort().repeats.use;
  if (use == RepeatsUse::kNever || block.size() < kLeastRepeatsSize) return {};
  if (use == RepeatsUse::kByMeasure) {
    profile_.measure(block, finder);
  } else {
    profile_.begin_screen(block);
  }
  size_t count = 0;
  size_t start = 0;
  size_t gap = 0;  // the bytes since the last trial
  for (size_t index = 0; index < regions.size(); start += regions[index++].size) {
    const Verdict verdict = judge(block, start, regions[index], query);
    if (!verdict.wins) {
      gap += regions[index].size;
      continue;
    }
    if (gap > kLongestBridgedGap || count == 0) {
      trials_[count++] = {gap > kLongestBridgedGap ? index : 0};
    }
    RepeatsTrial& trial = trials_[count - 1];
    for (size_t at = start - gap; trial.first_region + trial.regions < index; ++trial.regions) {
      const Region& bridged = regions[trial.first_region + trial.regions];
      trial.cost_otherwise += cost_as_it_is(block.subspan(at, bridged.size), bridged, query);
      at += bridged.size;
    }
    ++trial.regions;
    trial.cost_otherwise += verdict.cost_otherwise;
    trial.tally += verdict.tally;
    gap = 0;
  }
  return std::span(trials_).first(count);
}

}  // namespace hufflane::engine
