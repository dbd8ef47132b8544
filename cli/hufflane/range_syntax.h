#pragma once

#include <hufflane/files.hpp>

namespace hufflane::cli {

// START:LENGTH. Each is decimal, with an optional K, M, G or T (powers of 1024, also as k, KB,
// KiB). Without LENGTH the range runs to the end.
std::optional<FileRange> parse_range(std::string_view text);

}  // namespace hufflane::cli
