#pragma once

#include <string>
#include <string_view>

namespace hufflane::io {

// `text` with control characters and malformed UTF-8 as \xHH, and backslashes doubled.
std::string printable(std::string_view text);

}  // namespace hufflane::io
