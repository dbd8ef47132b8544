// The options whose sizes an analysis measures, and the choice among them.
#pragma once

#include <hufflane/design/analysis.hpp>

#include "engine/base/settings.h"

namespace hufflane::design {

// The defaults, and then the others from fast to slow. Some give `layout` as hints.
std::vector<Candidate> candidates_by_cost(const Layout& layout);

engine::Settings settings_of(const Candidate& candidate);

// Marks one of the measured `candidates` as advised, and fills in the models and advice of
// `analysis`.
void advise(std::span<Candidate> candidates, Analysis& analysis);

}  // namespace hufflane::design
