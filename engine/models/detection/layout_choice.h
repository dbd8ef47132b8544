#pragma once

#include "engine/base/settings.h"
#include "engine/models/detection/array_layout.h"
#include "engine/models/detection/sample_stats.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

// The layout to use where the settings ask for one and the data says nothing; none under `auto`.
std::optional<ArrayLayout> fallback_layout(const Settings& settings);

// Estimates the size of `content` under the few layouts that `stats` and the hints suggest, and
// returns the best; nothing if plain bytes are allowed and about as good. The layout of the region
// before, `previous`, wins a near tie.
std::optional<ArrayLayout> choose_layout(Bytes content, const SampleStats& stats,
                                         const Settings& settings,
                                         const std::optional<ArrayLayout>& previous,
                                         PlaneSampler& sampler);

}  // namespace hufflane::engine
