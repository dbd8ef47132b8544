#pragma once

#include <string>
#include <vector>

#include "design/reading/numbers.h"

namespace hufflane::design {

// Names the symbols whose names are empty. Throws Error if two have the same; `cells`, if not
// empty, tell on which line each stands.
void complete_names(std::vector<std::string>& names, std::span<const ValueCell> cells = {});

}  // namespace hufflane::design
