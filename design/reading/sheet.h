// Delimited text as rows of cells. The delimiter is detected.
#pragma once

#include <span>

#include "design/reading/read_state.h"

namespace hufflane::design {

struct Row {
  std::span<const std::string_view> cells;
  uint32_t line = 0;
  bool after_gap = false;  // a blank row comes before it
  // How many characters come before each cell in its line, if spaces are the delimiter.
  const uint32_t* starts = nullptr;

  // Empty past the end.
  std::string_view operator[](size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
  [[nodiscard]] size_t filled() const;
  [[nodiscard]] size_t numbers() const;
};

// Leaves out blank rows and comments. Cells are trimmed, unless quoted or nothing but spaces.
class Sheet {
 public:
  // Keeps views of `text`. Throws Error if it has more lines or cells than the limit.
  Sheet(std::string_view text, ReadState& state);
  Sheet(const Sheet&) = delete;
  Sheet& operator=(const Sheet&) = delete;

  [[nodiscard]] std::span<const Row> rows() const { return rows_; }
  // ' ' for runs of spaces, and 0 for a single column.
  [[nodiscard]] char delimiter() const { return delimiter_; }

 private:
  explicit Sheet(ReadState& state) : state_(state) {}
  char detect_delimiter(std::string_view text);
  // Throws Error if they may as well lie inside numbers.
  [[nodiscard]] bool commas_separate(std::string_view text) const;

  void split(std::string_view text, char delimiter, size_t most_rows);
  void take_words(std::string_view& text);
  std::string_view take_cell(std::string_view& text);
  bool take_quoted_cell(std::string_view& text, std::string_view& cell);
  [[nodiscard]] bool ends_cell(char c) const { return c == delimiter_ || c == '\n' || c == '\r'; }

  ReadState& state_;
  char delimiter_ = 0;
  uint32_t line_ = 1;
  std::vector<std::string_view> cells_;
  std::vector<uint32_t> starts_;
  std::vector<Row> rows_;
};

}  // namespace hufflane::design
