#pragma once

#include <hufflane/files.hpp>
#include <set>

namespace hufflane::io {

// What the command shows of a file beyond FileListing, whose layout is fixed. Files are listed one
// after another, so this is about the file whose report comes next.
struct ListingDetails {
  std::set<int> format_versions;
  // If set, each block is decoded, and this gets the lines that describe its parts.
  std::function<void(const std::string&)> outline;
};

}  // namespace hufflane::io
