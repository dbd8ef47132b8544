// Picks a square of weights and its names out of a table.
#include <hufflane/design/weights.hpp>

#include <algorithm>
#include <map>

#include "design/reading/names.h"
#include "design/reading/numbers.h"
#include "design/reading/table.h"

namespace hufflane::design {
namespace {

// States named 0, 1, 2 make the heading look like a row of weights. It repeats the first column.
void lift_numeric_heading(Table& table) {
  const std::vector<size_t>& columns = table.columns;
  if (!table.heading.cells.empty() || table.body.size() != columns.size()) return;
  if (columns.size() < 2 || is_number(table.body[0][columns[0]])) return;
  for (size_t i = 1; i < columns.size(); ++i) {
    if (table.body[0][columns[i]] != table.body[i][columns[0]]) return;
  }
  table.heading = table.body[0];
  table.body.erase(table.body.begin());
}

void drop_margins(Table& table, Notes& notes) {
  if (table.columns.size() > 2 && is_total_label(table.heading[table.columns.back()])) {
    table.columns.pop_back();
    notes.emplace_back("skipped the column of totals");
  }
  if (table.body.size() > 1 && is_total_label(table.body.back()[table.columns[0]])) {
    notes.push_back(at_line(table.body.back().line) + "skipped a total");
    table.body.pop_back();
  }
}

// Takes the columns that hold no weights out of the table, and returns the first of them.
std::optional<size_t> take_label_column(Table& table) {
  const auto sample = std::span(table.body).first(std::min(table.body.size(), kSampleRows));
  const auto words_in = [&](size_t column) {
    return std::ranges::count_if(sample, [&](const Row& row) { return !is_number(row[column]); });
  };
  const auto is_text = [&](size_t column) { return words_in(column) == std::ssize(sample); };
  const size_t first = table.columns[0];
  // Some or all of the labels are numbers.
  if (table.columns.size() == table.body.size() + 1 &&
      std::ranges::none_of(table.columns, is_text) &&
      (!table.heading.cells.empty() || words_in(first) != 0)) {
    table.columns.erase(table.columns.begin());
    return first;
  }
  const auto found = std::ranges::find_if(table.columns, is_text);
  if (found == table.columns.end()) return std::nullopt;
  const size_t labels = *found;
  std::erase_if(table.columns, is_text);
  return labels;
}

// If the headings are the rows' labels in another order, the columns follow the rows.
void match_columns_to_rows(Table& table, size_t labels) {
  std::map<std::string_view, size_t> by_heading;
  for (const size_t column : table.columns) by_heading[table.heading[column]] = column;
  std::vector<size_t> matched;
  for (const Row& row : table.body) {
    const auto found = by_heading.find(row[labels]);
    if (found == by_heading.end() || row[labels].empty()) return;
    matched.push_back(found->second);
    by_heading.erase(found);
  }
  table.columns = std::move(matched);
}

void check_square(const Table& table) {
  if (table.columns.size() == table.body.size()) return;
  for (const Row& row : table.body) {
    if (row.numbers() == 0) throw Error(at_line(row.line) + "this row holds no weights");
  }
  throw Error("the matrix is not square: it has " + std::to_string(table.body.size()) +
              " rows and " + std::to_string(table.columns.size()) + " columns of weights");
}

}  // namespace

NamedMatrix read_matrix(std::string_view text, const TableOptions& options) {
  if (!options.column.empty()) throw Error("the column option does not apply to a matrix");
  NamedMatrix result;
  Table table(text, options, result.notes);
  lift_numeric_heading(table);
  drop_margins(table, result.notes);
  const std::optional<size_t> labels = take_label_column(table);
  check_square(table);
  if (labels) match_columns_to_rows(table, *labels);

  const size_t side = table.body.size();
  std::vector<size_t> lines;
  for (size_t i = 0; i < side; ++i) {
    const Row& row = labels ? table.body[i] : table.heading;
    result.names.emplace_back(row[labels.value_or(table.columns[i])]);
    lines.push_back(row.line);
  }
  complete_names(result.names, lines);

  std::vector<WeightCell> cells;
  for (const Row& row : table.body) {
    for (const size_t column : table.columns) {
      if (row[column].empty()) throw Error(at_line(row.line) + "a weight is missing");
      cells.push_back({row[column], row.line});
    }
  }
  const std::vector<double> weights =
      parse_weight_cells(cells, options.decimal, table.delimiter(), result.notes);
  for (size_t i = 0; i < side; ++i) {
    result.rows.emplace_back(weights.data() + i * side, weights.data() + (i + 1) * side);
  }
  return result;
}

}  // namespace hufflane::design
