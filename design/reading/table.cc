#include "design/reading/table.h"

#include <algorithm>

#include "design/reading/numbers.h"

namespace hufflane::design {
namespace {

using Words = std::initializer_list<std::string_view>;

// Whether one of `words`, or its plural, is among those of the cell.
bool has_word(std::string_view cell, Words words) {
  const std::string lower = lowercase(cell);
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; };
  for (auto next = lower.begin(); next != lower.end();) {
    const auto start = std::find_if(next, lower.end(), is_letter);
    next = std::find_if_not(start, lower.end(), is_letter);
    std::string_view word(start, next);
    if (word.ends_with('s')) word.remove_suffix(1);
    if (std::ranges::find(words, word) != words.end()) return true;
  }
  return false;
}

bool holds_numbers(const Row& row) { return row.numbers() > 0; }

std::string_view first_filled(const Row& row) {
  return *std::ranges::find_if(row.cells, [](auto cell) { return !trim(cell).empty(); });
}

// A heading that names a column of weights, with titles above it that may hold numbers.
const Row* find_known_heading(std::span<const Row> rows) {
  constexpr size_t kReach = 20;
  for (size_t i = 0; i < std::min(rows.size(), kReach); ++i) {
    const std::span<const Row> below = rows.subspan(i + 1, std::min(kReach, rows.size() - i - 1));
    const auto data = std::ranges::find_if(below, holds_numbers);
    if (data == below.end() || holds_numbers(rows[i]) || rows[i].filled() < 2) continue;
    for (size_t column = 0; column < rows[i].cells.size(); ++column) {
      if (is_weight_heading(rows[i][column]) && is_number((*data)[column])) return &rows[i];
    }
  }
  return nullptr;
}

// The rows `above` hold no number. The first that is as wide as the data is its heading, so that a
// bad weight under it does not pass for one.
const Row* find_plain_heading(std::span<const Row> above, const Row& data) {
  if (above.empty()) return nullptr;
  if (data.filled() == 1) return &above.back();
  size_t first = above.size() - 1;
  while (first > 0 && !above[first].after_gap) --first;
  for (const Row& row : above.subspan(first)) {
    if (row.filled() >= std::max<size_t>(data.filled() - 1, 2)) return &row;
  }
  const Row& last = above.back();
  return last.cells.size() > 1 && is_weight_heading(last.cells.back()) ? &last : nullptr;
}

// A lone cell of text, which is no symbol that lacks its weight if it is set apart or reads as
// a sentence.
bool is_remark(const Row& row, bool apart, bool one_column) {
  if (row.filled() != 1 || holds_numbers(row)) return false;
  const std::string_view text = trim(first_filled(row));
  const auto spaces = std::ranges::count(text, ' ');
  if (one_column) return apart && spaces > 0;
  return apart || spaces > 1 || text.find(": ") != text.npos;
}

void note_skipped(std::span<const Row> rows, Notes& notes) {
  if (rows.empty()) return;
  const std::string more = " and " + std::to_string(rows.size() - 1) + " more";
  notes.push_back(at_line(rows[0].line) + "skipped " + cite(first_filled(rows[0])) +
                  (rows.size() > 1 ? more : ""));
}

char checked_decimal(char decimal) {
  if (decimal == 0 || decimal == '.' || decimal == ',') return decimal;
  throw Error("the decimal mark must be '.' or ','");
}

}  // namespace

Table::Table(std::string_view bytes, const TableOptions& options, Notes& notes)
    : text_(decode_text(bytes, options.encoding, notes)),
      sheet_(text_, checked_decimal(options.decimal), notes) {
  const std::span<const Row> rows = sheet_.rows();
  if (rows.empty()) throw Error("there are no weights");
  const Row* const end = rows.data() + rows.size();
  const Row* first = std::find_if(rows.data(), end, holds_numbers);
  if (first == end) {
    throw Error(at_line(rows.back().line) + cite(rows.back().cells.back()) +
                " is not a number, and no other cell is");
  }
  const bool one_column = first->filled() == 1;
  const Row* head = find_known_heading(rows);
  if (head == nullptr) head = find_plain_heading({rows.data(), first}, *first);
  if (head != nullptr) {
    heading = *head;
    first = head + 1;
  }
  while (head == nullptr && first != rows.data() && first[-1].cells.size() > 1 &&
         !is_remark(first[-1], first->after_gap, one_column)) {
    --first;
  }
  note_skipped({rows.data(), head != nullptr ? head : first}, notes);

  const Row* last = end;
  while (!holds_numbers(last[-1])) --last;
  while (last != end && !is_remark(*last, last->after_gap, one_column)) ++last;
  note_skipped({last, end}, notes);

  // Joined files repeat their heading.
  body.reserve(last - first);
  std::copy_if(first, last, std::back_inserter(body),
               [&](const Row& row) { return !std::ranges::equal(row.cells, heading.cells); });
  find_columns();
}

// A cell too many is an unquoted delimiter, as in 1,234, and would shift or cut the weight.
void Table::find_columns() {
  size_t width = heading.cells.size();
  if (width == 0) {
    width = SIZE_MAX;
    for (const Row& row : body) {
      if (row.cells.size() > 1 || body.size() == 1) width = std::min(width, row.cells.size());
    }
  }
  std::vector<bool> used;
  const auto mark = [&](const Row& row) {
    used.resize(std::max(used.size(), row.cells.size()));
    for (size_t column = 0; column < row.cells.size(); ++column) {
      if (used[column] || trim(row[column]).empty()) continue;
      if (column >= width) {
        throw Error(at_line(row.line) + cite(row[column]) + " lies beyond the table's " +
                    std::to_string(width) +
                    " columns; a cell that holds the delimiter needs quotes");
      }
      used[column] = true;
    }
  };
  mark(heading);
  std::ranges::for_each(body, mark);
  for (size_t column = 0; column < used.size(); ++column) {
    if (used[column]) columns.push_back(column);
  }
}

bool Table::is_index(size_t column) const {
  const size_t start = body[0][column] == "0" ? 0 : 1;
  for (size_t i = 0; i < std::min(body.size(), kSampleRows); ++i) {
    if (body[i][column] != std::to_string(start + i)) return false;
  }
  return true;
}

bool is_weight_heading(std::string_view cell) {
  return has_word(cell, {"weight", "count", "frequency", "frequencie", "freq", "probability",
                         "probabilitie", "prob", "occurrence", "share", "percent", "percentage"});
}

bool is_name_heading(std::string_view cell) {
  return has_word(cell, {"symbol", "name", "letter", "character", "char", "word", "token", "byte",
                         "message", "label"});
}

bool is_total_label(std::string_view cell) {
  return has_word(cell, {"total", "subtotal", "sum", "summe", "gesamt", "somme", "suma", "totale",
                         "totaal", "\u03a3", "\u2211"});
}

}  // namespace hufflane::design
