#include "engine/base/element_type.h"

namespace hufflane::engine {

std::optional<ElementType> element_type(int64_t type) {
  const auto index = static_cast<uint64_t>(type & ~int64_t{HFL_TYPE_BIG_ENDIAN});
  if (index >= kElementTypes.size()) return std::nullopt;
  ElementType found = kElementTypes[index];
  found.big_endian = (type & HFL_TYPE_BIG_ENDIAN) != 0;
  if (found.big_endian && found.width <= 1) return std::nullopt;
  return found;
}

ElementType valid_element_type(hfl_type type) {
  return element_type(type).value_or(kElementTypes[HFL_TYPE_AUTO]);
}

std::string type_name(hfl_type type) {
  const ElementType found = valid_element_type(type);
  return std::string(found.name) + (found.big_endian ? "be" : "");
}

std::optional<hfl_type> type_named(std::string_view name) {
  const int order = name.ends_with("be") ? HFL_TYPE_BIG_ENDIAN : 0;
  if (order != 0) name.remove_suffix(2);
  for (int index = 0; index < int{kElementTypes.size()}; ++index) {
    if (kElementTypes[index].name == name && element_type(index | order)) {
      return static_cast<hfl_type>(index | order);
    }
  }
  return std::nullopt;
}

}  // namespace hufflane::engine
