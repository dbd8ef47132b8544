#include "engine/base/element_type.h"

namespace hufflane::engine {
namespace {

// NumPy's short codes count bytes: "f4" is "f32". Empty if `code` is none.
std::string in_bits(std::string_view code) {
  if (code.size() != 2 || std::string_view("1248").find(code[1]) == std::string_view::npos)
    return "";
  return code[0] + std::to_string(8 * (code[1] - '0'));
}

// Without a mark of byte order, "i8" and "u8" keep our meaning.
std::string own_name(const std::string& name) {
  using Pair = std::pair<std::string_view, std::string_view>;
  for (const auto& [theirs, ours] :
       {Pair("half", "f16"), Pair("single", "f32"), Pair("double", "f64")}) {
    if (name == theirs) return std::string(ours);
  }
  for (const auto& [theirs, ours] :
       {Pair("float", "f"), Pair("bfloat", "bf"), Pair("int", "i"), Pair("uint", "u")}) {
    if (name.starts_with(theirs)) return std::string(ours) + name.substr(theirs.size());
  }
  return name.size() == 2 && name != "i8" && name != "u8" ? in_bits(name) : name;
}

}  // namespace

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

std::optional<hfl_type> type_named(std::string_view spelling) {
  std::string name(spelling);
  for (char& letter : name) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  int order = 0;
  if (!name.empty() && std::string_view("<>=|").find(name[0]) != std::string_view::npos) {
    order = name[0] == '>' && !name.ends_with('1') ? HFL_TYPE_BIG_ENDIAN : 0;
    name = in_bits(name.substr(1));
  } else {
    if (name.ends_with("be")) order = HFL_TYPE_BIG_ENDIAN;
    name = own_name(name.substr(0, name.size() - (order != 0 ? 2 : 0)));
  }
  for (int index = 0; index < int{kElementTypes.size()}; ++index) {
    if (kElementTypes[index].name == name && element_type(index | order)) {
      return static_cast<hfl_type>(index | order);
    }
  }
  return std::nullopt;
}

}  // namespace hufflane::engine
