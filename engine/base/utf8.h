// UTF-8 as RFC 3629 defines it: no overlong forms, no surrogates, nothing past U+10FFFF.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace hufflane::engine {

struct Utf8Character {
  uint32_t code_point = 0;
  size_t size = 0;  // in bytes; 0 if malformed
};

// `text` is not empty.
constexpr Utf8Character first_utf8_character(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const auto size = static_cast<size_t>(std::countl_one(lead));
  if (size == 1 || size > 4 || size > text.size()) return {};
  uint32_t code_point = lead & (0x7FU >> size);
  for (const char byte : text.substr(1, size - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code_point = code_point << 6 | (byte & 0x3F);
  }
  constexpr std::array<uint32_t, 5> kLeastOfSize = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code_point >= 0xD800 && code_point <= 0xDFFF;
  if (code_point < kLeastOfSize[size] || code_point > 0x10FFFF || surrogate) return {};
  return {code_point, size};
}

// The number of bytes before the first malformed character.
constexpr size_t valid_utf8_size(std::string_view text) {
  size_t at = 0;
  while (at < text.size()) {
    const size_t size = first_utf8_character(text.substr(at)).size;
    if (size == 0) break;
    at += size;
  }
  return at;
}

constexpr bool is_utf8(std::string_view text) { return valid_utf8_size(text) == text.size(); }

// `code_point` is at most U+10FFFF. A surrogate gives bytes that is_utf8() rejects.
inline void append_utf8(std::string& text, uint32_t code_point) {
  const int more = code_point < 0x80 ? 0 : code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
  constexpr std::array<uint32_t, 4> kLeadBits = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLeadBits[more] | code_point >> (6 * more));
  for (int i = more; i-- > 0;) text += static_cast<char>(0x80 | (code_point >> (6 * i) & 0x3F));
}

}  // namespace hufflane::engine
