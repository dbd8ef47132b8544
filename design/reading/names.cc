#include "design/reading/names.h"

#include <hufflane/design/error.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>

#include "design/reading/text.h"

namespace hufflane::design {
namespace {

// The first name that equals an earlier one, or names.size(). A std::unordered_set of a million
// names would take longer than building their code.
size_t find_repeat(const std::vector<std::string>& names) {
  struct Slot {
    uint32_t check = 0;  // more bits of the hash; never 0 in a used slot
    uint32_t name = 0;
  };
  std::vector<Slot> slots(std::bit_ceil(2 * names.size()));
  const size_t mask = slots.size() - 1;
  for (size_t i = 0; i < names.size(); ++i) {
    const uint64_t hash = std::hash<std::string>()(names[i]);
    const auto check = static_cast<uint32_t>(hash >> 32 | 1);
    size_t at = hash & mask;
    for (; slots[at].check != 0; at = (at + 1) & mask) {
      if (slots[at].check == check && names[slots[at].name] == names[i]) return i;
    }
    slots[at] = {check, static_cast<uint32_t>(i)};
  }
  return names.size();
}

}  // namespace

void complete_names(std::vector<std::string>& names, std::span<const ValueCell> cells) {
  const bool none_named = std::ranges::all_of(names, &std::string::empty);
  for (size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty()) continue;
    if (none_named && names.size() <= 26) {
      names[i].push_back(static_cast<char>('a' + i));
    } else {
      names[i].append("s").append(std::to_string(i + 1));
    }
  }
  if (none_named) return;
  if (const size_t repeat = find_repeat(names); repeat != names.size()) {
    throw Error((cells.empty() ? "" : at_line(cells[repeat].line)) + "the name " +
                quote_excerpt(names[repeat]) + " is used twice");
  }
}

}  // namespace hufflane::design
