#include "engine/models/columns/integer_layout.h"

#include "engine/models/detection/delta_search.h"
#include "engine/models/detection/layout_estimator.h"
#include "engine/models/detection/periods.h"

namespace hufflane::engine {

Choice choose_integer_layout(Bytes integers, uint8_t width, const LayoutQuery& query,
                             PlaneSampler& sampler) {
  const size_t count = integers.size() / width;
  const bool careful = query.effort().searches_widely();
  const size_t sample_size =
      careful ? integers.size() / 8 + 8192 : std::clamp<size_t>(count / 32, 768, 2048) * width;
  Contest contest(integers.size());
  LayoutEstimator estimator(integers, query, sampler, contest);
  const ArrayLayout plain{{{width}}};
  estimator.enter(plain, sample_size);

  // Even where the channels are known, a season or a day back may be the better match.
  const uint32_t channels = std::max(query.hints.channels, 1U);
  Period period{size_t{width} * channels, width};
  if (integers.size() >= kLeastScannedSize) period = find_period(integers, width);
  LayoutQuery open_query = query;
  open_query.hints.channels = 0;
  DeltaSearch search(integers, open_query, sampler);
  search.try_elements_of({plain.planes, static_cast<uint32_t>(period.best / width)});
  if (period.best % (size_t{width} * channels) != 0)
    search.try_elements_of({plain.planes, channels});
  for (const DeltaSearch::Candidate& candidate : search.find_predictors(period.base)) {
    estimator.enter(candidate.layout, sample_size);
  }
  // The columns of a table that is stored by rows are unlike, and gain from codes of their own.
  const size_t records = integers.size() / period.best;
  if (period.best > 2 * size_t{width} && period.best <= HFL_MAX_RECORD &&
      records >= kFewestRecords) {
    estimator.enter_records(period.best);
  }

  Choice choice = contest.winner(plain);
  if (!choice.cost) choice.cost = 8 * Cost{integers.size()};
  return choice;
}

}  // namespace hufflane::engine
