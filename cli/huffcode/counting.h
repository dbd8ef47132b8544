// Weights that huffcode counts itself. Symbols come in the order of their code points or values.
#pragma once

#include <hufflane/design/weights.hpp>

namespace hufflane::huffcode {

// Both throw if there is nothing to count.
design::NamedWeights count_characters(std::string_view text);
// Each name is its byte, which above 0x7f is not UTF-8.
design::NamedWeights count_bytes(const std::string& path);

}  // namespace hufflane::huffcode
