#include "io/system/printable.h"

#include <cstdint>

#include "engine/base/utf8.h"

namespace hufflane::io {
namespace {

// Beside the controls proper, these break lines or reorder the text around them.
bool is_control(uint32_t code) {
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

// The length of the harmless character at the front, or 0.
size_t harmless_length(std::string_view text) {
  const engine::Utf8Character character = engine::first_utf8_character(text);
  return is_control(character.code_point) ? 0 : character.size;
}

}  // namespace

std::string printable(std::string_view text) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  std::string shown;
  while (!text.empty()) {
    const size_t length = harmless_length(text);
    const auto byte = static_cast<uint8_t>(text[0]);
    if (length == 0) shown += {'\\', 'x', kHexDigits[byte >> 4], kHexDigits[byte & 15]};
    if (byte == '\\') shown += '\\';
    shown += text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return shown;
}

}  // namespace hufflane::io
