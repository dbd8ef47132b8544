#pragma once

#include "engine/models/columns/column_finder.h"
#include "engine/models/detection/repeats_profile.h"

namespace hufflane::engine {

// Neighbouring regions for which one repeats part is to be tried.
struct RepeatsTrial {
  size_t first_region = 0;
  size_t regions = 0;
  Cost cost_otherwise = 0;  // estimated
  RepeatsTally tally{};     // of the regions that won

  // Whether nearly all bytes lie in matches.
  [[nodiscard]] bool is_dense() const { return 4 * tally.covered > 3 * tally.probed; }
};

// Estimates what each region of a block would cost as repeats, and lets that compete with the way
// that it has. Keeps its working memory.
class RepeatsChoice {
 public:
  // The trials are in order, and last until the next call.
  std::span<const RepeatsTrial> choose(Bytes block, std::span<const Region> regions,
                                       const LayoutQuery& query, MatchFinder& finder);

 private:
  struct Verdict {
    bool wins = false;
    Cost cost_otherwise = 0;  // only where it was needed
    RepeatsTally tally{};
  };

  Verdict judge(Bytes block, size_t start, const Region& region, const LayoutQuery& query);
  Cost cost_as_it_is(Bytes content, const Region& region, const LayoutQuery& query);

  RepeatsProfile profile_;
  PlaneSampler sampler_;
  std::array<RepeatsTrial, ColumnFinder::kMaxRegions> trials_;
};

}  // namespace hufflane::engine
