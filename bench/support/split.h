#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace hufflane::bench {

// Keeps empty items, so the result is never empty.
inline std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> items;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    items.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return items;
}

}  // namespace hufflane::bench
