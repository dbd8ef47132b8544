#pragma once

#include "engine/base/settings.h"
#include "engine/models/planes/plane_layout.h"
#include "engine/models/planes/sample_stats.h"

namespace hufflane::engine {

// The layout to use where the settings ask for one and the data says nothing; none under `auto`.
std::optional<PlaneLayout> fallback_layout(const Settings& settings);

// Estimates the size of `content` under the few layouts that `stats` suggests, and returns the
// best; nothing if the bytes model is allowed and about as good. The layout of the region before,
// `previous`, wins a near tie.
std::optional<PlaneLayout> choose_layout(Bytes content, const SampleStats& stats,
                                         const Settings& settings,
                                         const std::optional<PlaneLayout>& previous);

}  // namespace hufflane::engine
