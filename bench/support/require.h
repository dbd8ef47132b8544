#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace hufflane::bench {

// Throws unless `condition` holds. That ends the run: a wrong result must not leave a figure.
inline void require(bool condition, std::string_view complaint) {
  if (!condition) throw std::runtime_error(std::string(complaint));
}

}  // namespace hufflane::bench
