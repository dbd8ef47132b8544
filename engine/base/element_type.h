// What each hfl_type stands for, and its name in flags and reports.
#pragma once

#include <hufflane/hufflane.h>

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace hufflane::engine {

struct ElementType {
  std::string_view name;  // without the suffix "be"
  uint8_t width;          // in bytes; 0 for HFL_TYPE_AUTO
  bool is_float = false;
  bool big_endian = false;
};

// Indexed by hfl_type.
inline constexpr std::array<ElementType, HFL_TYPE_U64 + 1> kElementTypes = {{
    {"auto", 0},
    {"bf16", 2, true},
    {"f16", 2, true},
    {"f32", 4, true},
    {"f64", 8, true},
    {"i8", 1},
    {"i16", 2},
    {"i32", 4},
    {"i24", 3},
    {"i64", 8},
    {"u8", 1},
    {"u16", 2},
    {"u32", 4},
    {"u64", 8},
}};

// Nothing if `type` is no valid value of HFL_TYPE.
std::optional<ElementType> element_type(int64_t type);

// For a valid one, as Settings holds.
ElementType valid_element_type(hfl_type type);

// Such as "i16" or "f32be". `type` is valid.
std::string type_name(hfl_type type);
// Also takes NumPy's spellings, such as "float32" and ">i2", and any case of letters.
std::optional<hfl_type> type_named(std::string_view spelling);

}  // namespace hufflane::engine
