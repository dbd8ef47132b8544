// The one place where the bytes of a table become UTF-8, and small helpers for that text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hufflane::design {

using Notes = std::vector<std::string>;

// A byte-order mark outranks `encoding`, which may be empty. The result holds no NUL.
std::string decode_text(std::string_view bytes, const std::string& encoding, Notes& notes);

bool is_utf8(std::string_view text);

// Also removes no-break and zero-width spaces.
std::string_view trim(std::string_view text);

// Of the ASCII letters.
std::string lowercase(std::string_view text);

// In quotes for a message: cut short, and with no control character.
std::string cite(std::string_view text);

// "line 7: "
inline std::string at_line(size_t line) { return "line " + std::to_string(line) + ": "; }

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace hufflane::design
