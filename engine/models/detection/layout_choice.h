#pragma once

#include "engine/models/detection/contest.h"
#include "engine/models/detection/layout_query.h"
#include "engine/models/detection/sample_stats.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

// The layout to use where the query asks for one and the data says nothing; none under `auto`.
std::optional<ArrayLayout> fallback_layout(const LayoutQuery& query);

// Estimates the size of `content` under the few layouts that `stats` and the hints suggest, and
// returns the winner of their contest with plain bytes. The layout of the region
// before, `previous`, wins a near tie.
Choice choose_layout(Bytes content, const SampleStats& stats, const LayoutQuery& query,
                     const std::optional<ArrayLayout>& previous, PlaneSampler& sampler);

}  // namespace hufflane::engine
