#pragma once

#include "engine/base/settings.h"
#include "engine/models/planes/evidence.h"
#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {

// The layout to use where the settings ask for one and the data says nothing; none under `auto`.
std::optional<PlaneLayout> fallback_layout(const Settings& settings);

// Estimates the size of `content` under the few layouts that `evidence` suggests, and returns the
// best; nothing if the bytes model is allowed and about as good. The layout of the region before,
// `previous`, wins a near tie.
std::optional<PlaneLayout> choose_layout(Bytes content, const Evidence& evidence,
                                         const Settings& settings,
                                         const std::optional<PlaneLayout>& previous);

}  // namespace hufflane::engine
