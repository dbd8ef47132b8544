#include "design/reading/table.h"

#include <algorithm>

#include "design/reading/labels.h"
#include "design/reading/numbers.h"

namespace hufflane::design {
namespace {

bool holds_numbers(const Row& row) { return row.numbers() > 0; }

std::string_view first_filled(const Row& row) {
  return *std::ranges::find_if(row.cells, [](auto cell) { return !trim(cell).empty(); });
}

// A heading that names a column of values, with titles above it that may hold numbers.
const Row* find_known_heading(std::span<const Row> rows, ValueKind kind) {
  constexpr size_t kReach = 20;
  for (size_t i = 0; i < std::min(rows.size(), kReach); ++i) {
    const std::span<const Row> below = rows.subspan(i + 1, std::min(kReach, rows.size() - i - 1));
    const auto data = std::ranges::find_if(below, holds_numbers);
    if (data == below.end() || holds_numbers(rows[i]) || rows[i].filled() < 2) continue;
    for (size_t column = 0; column < rows[i].cells.size(); ++column) {
      if (is_value_heading(rows[i][column], kind) && is_number((*data)[column])) return &rows[i];
    }
  }
  return nullptr;
}

// The rows `above` hold no number. The first that is as wide as the data is its heading, so that a
// bad weight under it does not pass for one.
const Row* find_plain_heading(std::span<const Row> above, const Row& data, ValueKind kind) {
  if (above.empty()) return nullptr;
  if (data.filled() == 1) return &above.back();
  size_t first = above.size() - 1;
  while (first > 0 && !above[first].after_gap) --first;
  for (const Row& row : above.subspan(first)) {
    if (row.filled() >= std::max<size_t>(data.filled() - 1, 2)) return &row;
  }
  const Row& last = above.back();
  return last.cells.size() > 1 && is_value_heading(last.cells.back(), kind) ? &last : nullptr;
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
  notes.push_back(at_line(rows[0].line) + "skipped " + quote_excerpt(first_filled(rows[0])) +
                  (rows.size() > 1 ? more : ""));
}

// Codewords such as .- or abb give a table no numbers by which to find it.
bool has_text_values(std::span<const Row> rows, const ReadState& state) {
  if (state.kind != ValueKind::kCodeword) return false;
  const auto sample = rows.first(std::min(rows.size(), kSampleRows));
  if (find_known_heading(sample, state.kind) != nullptr) return false;
  return state.radix > 10 || 2 * std::ranges::count_if(sample, holds_numbers) < std::ssize(sample);
}

}  // namespace

Table::Table(std::span<const Row> rows, ReadState& state) {
  if (rows.empty()) throw Error("there are no " + state.noun() + "s");
  const bool text_values = has_text_values(rows, state);
  if (text_values) {
    const auto names_values = [&](auto cell) { return is_value_heading(cell, state.kind); };
    if (rows.size() > 1 && std::ranges::any_of(rows[0].cells, names_values)) heading = rows[0];
    body.assign(rows.begin() + (heading.cells.empty() ? 0 : 1), rows.end());
  } else {
    find_body(rows, state.kind, state.notes);
  }
  is_spaced = rows[0].starts != nullptr;
  if (is_spaced) has_loose_heading = spaced_.regroup(heading, body, !text_values, state);
  if (state.kind == ValueKind::kTransition) add_corner_cell();
  find_columns();
}

void Table::find_body(std::span<const Row> rows, ValueKind kind, Notes& notes) {
  const Row* const end = rows.data() + rows.size();
  const Row* first = std::find_if(rows.data(), end, holds_numbers);
  if (first == end) {
    throw Error(at_line(rows.back().line) + quote_excerpt(rows.back().cells.back()) +
                " is not a number, and no other cell is");
  }
  const bool one_column = first->filled() == 1;
  const Row* head = find_known_heading(rows, kind);
  if (head == nullptr) head = find_plain_heading({rows.data(), first}, *first, kind);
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
}

// R and pandas print nothing above the names of a matrix's rows.
void Table::add_corner_cell() {
  const auto is_wider = [&](const Row& row) {
    return row.cells.size() == heading.cells.size() + 1;
  };
  if (heading.cells.empty() || heading[0].empty() || !std::ranges::all_of(body, is_wider)) return;
  full_heading_.emplace_back();
  full_heading_.insert(full_heading_.end(), heading.cells.begin(), heading.cells.end());
  heading.cells = full_heading_;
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
        throw Error(at_line(row.line) + quote_excerpt(row[column]) + " lies beyond the table's " +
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
    std::string_view cell = body[i][column];
    if (cell.ends_with('.')) cell.remove_suffix(1);
    if (cell != std::to_string(start + i)) return false;
  }
  return true;
}

}  // namespace hufflane::design
