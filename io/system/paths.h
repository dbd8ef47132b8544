#pragma once

#include <string>
#include <string_view>

namespace hufflane::io {

// As a name given by the caller.
inline constexpr std::string_view kStandardStream = "-";
// In messages.
inline constexpr std::string_view kStandardInputName = "(stdin)";
inline constexpr std::string_view kStandardOutputName = "(stdout)";

inline std::string base_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

inline std::string folder_of(const std::string& path) {
  const size_t slash = path.rfind('/');
  return slash == std::string::npos ? "." : path.substr(0, slash + 1);
}

inline std::string join_path(std::string folder, std::string_view name) {
  if (!folder.ends_with('/')) folder += '/';
  return folder.append(name);
}

}  // namespace hufflane::io
