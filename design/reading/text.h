// The one place where the bytes of a file become UTF-8, and small helpers for that text.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace hufflane::design {

using Notes = std::vector<std::string>;

// A byte-order mark outranks `encoding`, which may be empty. The result holds no NUL.
std::string decode_text(std::string_view bytes, const std::string& encoding, Notes& notes);

// Throws Error as soon as the pieces of a file make a line that is too long.
class LineLimit {
 public:
  void add(std::string_view piece);

 private:
  static constexpr size_t kMaxLineSize = size_t{32} << 20;
  size_t open_line_size_ = 0;
};

// Removes the first line and its end from `text`, and returns the line.
std::string_view take_line(std::string_view& text);

// How many rows a guess about the layout looks at.
inline constexpr size_t kSampleRows = 200;

// The first kSampleRows lines that are neither blank nor comments, trimmed.
std::vector<std::string_view> sample_lines(std::string_view text);

// The pieces between `separators`, without the empty ones.
std::vector<std::string_view> split_at(std::string_view text, std::string_view separators);

// A malformed byte counts as a character.
std::vector<std::string_view> characters(std::string_view text);

// Also removes no-break and zero-width spaces.
std::string_view trim(std::string_view text);

// Of the Latin-1, Greek and Cyrillic letters.
std::string lowercase(std::string_view text);

// In quotes for a message: cut short, and with no control character.
std::string quote_excerpt(std::string_view text);

// "line 7: ", or nothing for line 0, which stands for the arguments.
inline std::string at_line(size_t line) {
  return line == 0 ? "" : "line " + std::to_string(line) + ": ";
}

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline bool is_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

inline bool has_any(std::string_view text, std::string_view bytes) {
  return text.find_first_of(bytes) != text.npos;
}

// Whether there was one to remove.
inline bool skip_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

}  // namespace hufflane::design
