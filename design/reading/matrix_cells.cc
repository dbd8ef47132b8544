#include "design/reading/matrix_cells.h"

#include <cmath>
#include <map>
#include <set>

#include "design/codes/distribution.h"
#include "design/reading/labels.h"
#include "design/reading/table.h"

namespace hufflane::design {
namespace {

void check_states(size_t states) {
  if (states <= kMaxStates) return;
  throw Error("the matrix has more states than the limit of " + std::to_string(kMaxStates));
}

// States named 0, 1, 2 make the heading look like a row of weights. It repeats the first column.
void lift_numeric_heading(Table& table) {
  const std::vector<size_t>& columns = table.columns;
  if (!table.heading.cells.empty() || table.body.size() < 2 || columns.size() < 2) return;
  const Row& first = table.body[0];
  if (is_number(first[columns[0]])) return;
  std::set<std::string_view> labels;
  for (const Row& row : std::span(table.body).subspan(1)) labels.insert(row[columns[0]]);
  const auto is_label = [&](size_t column) { return labels.contains(first[column]); };
  const auto repeated =
      static_cast<size_t>(std::count_if(columns.begin() + 1, columns.end(), is_label));
  const bool blank_corner = first[columns[0]].empty() && std::ranges::all_of(labels, is_number) &&
                            table.body.size() == columns.size() && repeated != 0;
  // The last may head a margin.
  if (!blank_corner && repeated + 1 != columns.size() &&
      (repeated < 2 || repeated + 2 != columns.size()))
    return;
  table.heading = first;
  table.body.erase(table.body.begin());
}

// Takes the columns that hold no weights out of the table, and returns the first of them.
std::optional<size_t> take_label_column(Table& table) {
  const auto sample = std::span(table.body).first(std::min(table.body.size(), kSampleRows));
  const auto words_in = [&](size_t column) {
    return std::ranges::count_if(sample, [&](const Row& row) { return !is_number(row[column]); });
  };
  const auto is_text = [&](size_t column) { return words_in(column) == std::ssize(sample); };
  const auto found = std::ranges::find_if(table.columns, is_text);
  if (found != table.columns.end()) {
    const size_t labels = *found;
    std::erase_if(table.columns, is_text);
    return labels;
  }
  // Some or all of the labels may be numbers.
  const size_t first = table.columns[0];
  const bool has_heading = !table.heading.cells.empty();
  const auto is_heading = [&](const Row& row) {
    return std::ranges::find(table.heading.cells, row[first]) != table.heading.cells.end();
  };
  const bool repeats_heading = std::ranges::count_if(sample, is_heading) > 1;
  const bool one_too_many = table.columns.size() == table.body.size() + 1 &&
                            !is_total_label(table.heading[table.columns.back()]);
  if (!(one_too_many && (has_heading || words_in(first) != 0)) && !repeats_heading)
    return std::nullopt;
  table.columns.erase(table.columns.begin());
  return first;
}

MatrixCells cells_of_table(std::span<const Row> rows, ReadState& state) {
  Table table(rows, state);
  lift_numeric_heading(table);
  const std::optional<size_t> labels = take_label_column(table);
  MatrixCells cells;
  for (const size_t column : table.columns) {
    if (!table.heading.cells.empty())
      cells.column_labels.push_back({table.heading[column], table.heading.line});
  }
  for (const Row& row : table.body) {
    if (row.numbers() == 0) throw Error(at_line(row.line) + "this row holds no weights");
    cells.row_labels.push_back({row[labels.value_or(SIZE_MAX)], row.line});
    cells.rows.emplace_back();
    for (const size_t column : table.columns) cells.rows.back().push_back({row[column], row.line});
  }
  return cells;
}

// One row as it is typed: .9,.1 or sun=.9,.1 or sun: .9 .1 or sun,.9,.1 or, first, the labels.
void add_typed_row(std::string_view text, size_t line, const ReadState& state, MatrixCells& cells) {
  const size_t sign = has_any(text, "=") ? text.rfind('=') : text.rfind(':');
  if (sign == 0)
    throw Error(at_line(line) + quote_excerpt(text) + " has no name before its " +
                quote_excerpt(text.substr(0, 1)));
  std::string_view label = sign == text.npos ? "" : trim(text.substr(0, sign));
  std::vector<ValueCell> row;
  for (const auto word :
       split_at(text.substr(sign + 1), state.options.decimal == ',' ? " \t" : ", \t")) {
    row.push_back({word, line});
  }
  const auto is_weight = [](const ValueCell& cell) { return is_number(cell.text); };
  if (label.empty() && row.size() > 1 && !is_weight(row[0]) && !is_malformed_number(row[0].text)) {
    if (cells.rows.empty() && cells.column_labels.empty() && std::ranges::none_of(row, is_weight)) {
      cells.column_labels = std::move(row);
      return;
    }
    label = row[0].text;
    row.erase(row.begin());
  }
  cells.row_labels.push_back({label, line});
  cells.rows.push_back(std::move(row));
}

void add_typed_rows(std::string_view text, size_t line, const ReadState& state,
                    MatrixCells& cells) {
  for (const std::string_view row : split_at(text, ";\r\n")) {
    if (!trim(row).empty()) add_typed_row(row, line, state, cells);
  }
}

// {"sun": {"sun": 9, "rain": 1}, "rain": {"sun": 1}}, where a missing key counts 0.
MatrixCells cells_of_objects(std::span<const ListItem> objects) {
  MatrixCells cells;
  std::map<std::string_view, size_t> columns;
  for (const ListItem& object : objects) {
    cells.row_labels.push_back({object.name, object.line});
    for (const ListItem& item : object.items) {
      if (columns.emplace(item.name, columns.size()).second)
        cells.column_labels.push_back({item.name, item.line});
    }
  }
  // A state that none leads to is no key of any row.
  const auto has_row = [&](const ValueCell& label) {
    return std::ranges::find(objects, label.text, &ListItem::name) != objects.end();
  };
  // The missing keys take memory that grows with the square.
  check_states(std::max(objects.size(), columns.size()));
  if (std::ranges::all_of(cells.column_labels, has_row)) {
    for (const ValueCell& label : cells.row_labels) {
      if (columns.emplace(label.text, columns.size()).second) cells.column_labels.push_back(label);
    }
  }
  for (const ListItem& object : objects) {
    cells.rows.emplace_back(columns.size(), ValueCell{"0", object.line});
    std::set<std::string_view> seen;
    for (const ListItem& item : object.items) {
      if (!seen.insert(item.name).second)
        throw Error(at_line(item.line) + "the name " + quote_excerpt(item.name) + " is used twice");
      cells.rows.back()[columns[item.name]] = {item.value, item.line};
    }
  }
  return cells;
}

MatrixCells cells_of_list(std::span<const ListItem> items) {
  const auto has_key = [](const ListItem& item) { return !item.name.empty(); };
  const auto is_object = [&](const ListItem& item) {
    return item.is_list && std::ranges::all_of(item.items, has_key);
  };
  if (std::ranges::all_of(items, is_object)) return cells_of_objects(items);
  MatrixCells cells;
  for (const ListItem& item : items) {
    // MATLAB ends a row with a semicolon or a new line.
    const bool new_row =
        item.separator == TokenKind::kSemicolon || item.separator == TokenKind::kLineEnd;
    if (item.is_list || has_key(item) || new_row || cells.rows.empty()) {
      cells.row_labels.push_back({item.name, item.line});
      cells.rows.emplace_back();
    }
    for (const ListItem& cell : item.is_list ? std::span(item.items) : std::span(&item, 1)) {
      if (cell.is_list || (item.is_list && has_key(cell))) {
        throw Error(at_line(cell.line) +
                    "a row of the matrix must be a list of weights, all with names or all without");
      }
      cells.rows.back().push_back({cell.value, cell.line});
    }
  }
  return cells;
}

// Rows that a table has no delimiter for: all on one line, or each as "name: weights".
bool has_typed_rows(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  const auto is_named_row = [](std::string_view line) {
    const size_t sign = line.find_first_of("=:,;\t|");
    if (sign == line.npos || !has_any(line.substr(sign, 1), "=:")) return false;
    return split_at(line.substr(sign + 1), ", \t").size() > 1 && !has_any(line, ";");
  };
  return !lines.empty() && (lines.size() == 1 || std::ranges::all_of(lines, is_named_row));
}

}  // namespace

MatrixCells read_matrix_cells(const Input& input, ReadState& state) {
  std::string_view text = state.text();
  if (is_bracketed(text)) return cells_of_list(parse_list(text, state));
  MatrixCells cells;
  if (!state.has_lines()) {
    for (const std::string& argument : input.arguments) add_typed_rows(argument, 0, state, cells);
    return cells;
  }
  if (has_typed_rows(text)) {
    // A weight has a few separators at most, so this refuses only what could fill the memory.
    const auto is_separator = [](char c) {
      return c == ',' || c == ';' || (c >= '\t' && c <= ' ');
    };
    check_states(static_cast<size_t>(std::sqrt(std::ranges::count_if(text, is_separator) / 8)));
    for (size_t line = 1; !text.empty(); ++line) {
      const std::string_view row = take_line(text);
      if (!row.starts_with("# ")) add_typed_rows(row, line, state, cells);
    }
    return cells;
  }
  const Sheet sheet(text, state);
  state.comma_likely = sheet.delimiter() == ';';
  return cells_of_table(sheet.rows(), state);
}

}  // namespace hufflane::design
