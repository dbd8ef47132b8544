#pragma once

#include <string>
#include <vector>

namespace hufflane::design {

// Names the symbols whose names are empty. Throws Error if two have the same; `lines`, if not
// empty, tells where each stands.
void complete_names(std::vector<std::string>& names, const std::vector<size_t>& lines = {});

}  // namespace hufflane::design
