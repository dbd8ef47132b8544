// Picks a square of weights and its names out of a table.
#include <hufflane/design/weights.hpp>

#include <algorithm>
#include <map>

#include "engine/design/reading/names.h"
#include "engine/design/reading/numbers.h"
#include "engine/design/reading/table.h"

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

bool has_row_labels(const Table& table) {
  const size_t first = table.columns[0];
  const auto is_word = [&](const Row& row) { return !is_number(row[first]); };
  if (std::ranges::all_of(table.body, is_word)) return true;
  return table.columns.size() == table.body.size() + 1 &&
         (!table.heading.cells.empty() || std::ranges::any_of(table.body, is_word));
}

// If the headings are the rows' names in another order, the columns follow the rows.
void match_columns_to_rows(Table& table, const std::vector<std::string>& names) {
  std::map<std::string_view, size_t> by_heading;
  for (const size_t column : table.columns) by_heading[table.heading[column]] = column;
  std::vector<size_t> matched;
  for (const std::string& name : names) {
    const auto found = by_heading.find(name);
    if (found == by_heading.end()) return;
    matched.push_back(found->second);
  }
  table.columns = std::move(matched);
}

}  // namespace

NamedMatrix read_matrix(std::string_view text, const TableOptions& options) {
  if (!options.column.empty()) throw Error("the column option does not apply to a matrix");
  NamedMatrix result;
  Table table(text, options, result.notes);
  lift_numeric_heading(table);
  drop_margins(table, result.notes);

  const size_t side = table.body.size();
  const bool labelled = has_row_labels(table);
  const size_t label_column = table.columns[0];
  if (labelled) table.columns.erase(table.columns.begin());
  if (table.columns.size() != side) {
    throw Error("the matrix is not square: it has " + std::to_string(side) + " rows and " +
                std::to_string(table.columns.size()) + " columns of weights");
  }
  std::vector<size_t> lines;
  for (size_t i = 0; i < side; ++i) {
    const Row& row = labelled ? table.body[i] : table.heading;
    result.names.emplace_back(row[labelled ? label_column : table.columns[i]]);
    lines.push_back(row.line);
  }
  complete_names(result.names, lines);
  match_columns_to_rows(table, result.names);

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
