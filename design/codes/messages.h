#pragma once

#include <hufflane/design/code.hpp>

namespace hufflane::design {

// Decodes with any code, prefix or not. Returns the one message that encodes to `digits`, or two if
// there are several. Throws Error if there is none.
std::vector<std::vector<size_t>> find_readings(const Code& code, std::span<const uint32_t> digits);

}  // namespace hufflane::design
