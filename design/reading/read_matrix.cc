// Makes a square of weights out of a matrix's cells: without margins, and with the columns in the
// order of the rows.
#include <cmath>
#include <map>
#include <numeric>

#include "design/reading/entries.h"
#include "design/reading/labels.h"
#include "design/reading/matrix_cells.h"
#include "design/reading/names.h"

namespace hufflane::design {
namespace {

bool has_labels(std::span<const ValueCell> labels) {
  return std::ranges::any_of(labels, [](const ValueCell& label) { return !label.text.empty(); });
}

// N * N weights in one row or one column become N rows.
void fold_into_square(MatrixCells& cells) {
  if (has_labels(cells.row_labels) || !cells.column_labels.empty()) return;
  std::vector<ValueCell> all;
  for (const std::vector<ValueCell>& row : cells.rows) {
    if (cells.rows.size() > 1 && row.size() != 1) return;
    all.insert(all.end(), row.begin(), row.end());
  }
  const auto side = static_cast<size_t>(std::lround(std::sqrt(all.size())));
  if (side == 0 || side * side != all.size()) return;
  cells.rows.assign(side, {});
  cells.row_labels.assign(side, {});
  for (size_t i = 0; i < all.size(); ++i) cells.rows[i / side].push_back(all[i]);
}

// The last row or column goes by its label alone, since a margin may have gaps.
void drop_labelled_margins(MatrixCells& cells, Notes& notes) {
  const size_t width = cells.column_labels.size();
  if (width > 1 && is_total_label(cells.column_labels.back().text)) {
    cells.column_labels.pop_back();
    for (auto& row : cells.rows) {
      if (row.size() == width) row.pop_back();
    }
    notes.emplace_back("skipped the column of totals");
  }
  if (cells.rows.size() > 1 && is_total_label(cells.row_labels.back().text)) {
    notes.push_back(at_line(cells.row_labels.back().line) + "skipped a total");
    cells.rows.pop_back();
    cells.row_labels.pop_back();
  }
}

Matrix parse_rows(const MatrixCells& cells, char decimal, ReadState& state) {
  std::vector<ValueCell> all;
  for (const auto& row : cells.rows) all.insert(all.end(), row.begin(), row.end());
  const std::vector<double> weights =
      parse_weight_cells(all, decimal, state.comma_likely, state.notes);
  Matrix rows;
  const double* next = weights.data();
  for (const auto& row : cells.rows) {
    rows.emplace_back(next, next + row.size());
    next += row.size();
  }
  return rows;
}

bool last_column_is_sum(const Matrix& rows) {
  return rows[0].size() > 2 && std::ranges::all_of(rows, [](const std::vector<double>& row) {
           return equals_sum(row.back(), std::accumulate(row.begin(), row.end() - 1, 0.0));
         });
}

bool last_row_is_sum(const Matrix& rows) {
  for (size_t column = 0; column < rows[0].size(); ++column) {
    double sum = 0;
    for (size_t i = 0; i + 1 < rows.size(); ++i) sum += rows[i][column];
    if (!equals_sum(rows.back()[column], sum)) return false;
  }
  return rows.size() > 2;
}

// A margin under any other label goes by its values, if the matrix is square without it.
void drop_summing_margins(MatrixCells& cells, Matrix& rows, Notes& notes) {
  const size_t height = rows.size();
  const size_t width = rows[0].size();
  const bool column = last_column_is_sum(rows);
  const bool row = last_row_is_sum(rows);
  const ValueCell label = cells.row_labels.back();
  const std::string_view name = label.text.empty() && !cells.column_labels.empty()
                                    ? cells.column_labels.back().text
                                    : label.text;
  const bool both = row && column && width == height;
  // States named a, b, c or not at all may just happen to add up.
  if (both && characters(name).size() < 2 && !is_all_label(name)) {
    notes.emplace_back(
        "the last row and column equal the sums of the others, but are read as a "
        "state; if they are totals, remove them");
    return;
  }
  if (both || (column && width == height + 1)) {
    for (std::vector<double>& each : rows) each.pop_back();
    if (!cells.column_labels.empty()) cells.column_labels.pop_back();
    notes.emplace_back("skipped the column of totals");
  }
  if (both || (row && height == width + 1)) {
    rows.pop_back();
    cells.row_labels.pop_back();
    notes.push_back(at_line(label.line) + "skipped a total");
  }
}

// "Rain", "from rain" and "to_rain" are one state.
std::string loose_label(std::string_view label) {
  const std::string lower = lowercase(trim(label));
  std::string_view rest = lower;
  for (const char* prefix : {"from ", "from_", "to ", "to_"}) skip_prefix(rest, prefix);
  return std::string(rest);
}

// The column of each row's state. An exact match comes first, so that a and A can be two states.
std::vector<size_t> match_columns_to_rows(const MatrixCells& cells) {
  std::multimap<std::string, size_t> unmatched;
  for (size_t i = 0; i < cells.column_labels.size(); ++i)
    unmatched.emplace(loose_label(cells.column_labels[i].text), i);
  std::vector<size_t> columns;
  for (const ValueCell& label : cells.row_labels) {
    const auto [first, last] = unmatched.equal_range(loose_label(label.text));
    auto found = std::find_if(first, last, [&](auto& each) {
      return cells.column_labels[each.second].text == label.text;
    });
    if (found == last && first != last && std::next(first) == last) found = first;
    if (found == last) {
      throw Error(
          at_line(label.line) + "the row " + quote_excerpt(label.text) +
          " matches no column, and the column " +
          quote_excerpt(
              cells.column_labels[(first != last ? first : unmatched.begin())->second].text) +
          " is still free; rows and columns must name the same states");
    }
    columns.push_back(found->second);
    unmatched.erase(found);
  }
  return columns;
}

void check_square(const MatrixCells& cells, const Matrix& rows) {
  if (rows[0].size() != rows.size()) {
    throw Error("the matrix is not square: it has " + std::to_string(rows.size()) + " rows and " +
                std::to_string(rows[0].size()) + " columns of weights");
  }
  if (!cells.column_labels.empty() && cells.column_labels.size() != rows.size()) {
    throw Error("the matrix has " + std::to_string(rows.size()) + " columns of weights, but " +
                std::to_string(cells.column_labels.size()) + " labels above them");
  }
}

std::vector<std::string> state_names(std::span<const ValueCell> labels) {
  std::vector<std::string> names;
  for (const ValueCell& label : labels) names.emplace_back(label.text);
  complete_names(names, labels);
  return names;
}

NamedMatrix take_matrix(const Input& input, ReadState& state) {
  if (!input.options.column.empty()) throw Error("the column option does not apply to a matrix");
  MatrixCells cells = read_matrix_cells(input, state);
  if (cells.rows.empty()) throw Error("the matrix has no rows");
  fold_into_square(cells);
  // Typed labels may begin with one for the corner.
  if (cells.column_labels.size() == cells.rows[0].size() + 1)
    cells.column_labels.erase(cells.column_labels.begin());
  drop_labelled_margins(cells, state.notes);
  const bool plain = !state.has_lines() && !state.comma_likely && input.options.decimal == 0;
  Matrix rows = parse_rows(cells, plain ? '.' : input.options.decimal, state);
  const bool ragged =
      std::ranges::any_of(rows, [&](auto& row) { return row.size() != rows[0].size(); });
  if (!ragged) drop_summing_margins(cells, rows, state.notes);
  const bool labelled_rows = has_labels(cells.row_labels);
  const bool labelled_columns = has_labels(cells.column_labels);
  // MarkovSource reports a bad shape of unlabelled arguments, with the number of the row.
  const bool leave_shape = !state.has_lines() && !labelled_columns;
  if (!leave_shape && ragged) throw Error("the matrix is not square: its rows differ in length");
  if (!leave_shape) check_square(cells, rows);
  std::vector<std::string> names =
      state_names(labelled_rows || !labelled_columns ? cells.row_labels : cells.column_labels);
  if (labelled_rows && labelled_columns) {
    const std::vector<size_t> columns = match_columns_to_rows(cells);
    for (std::vector<double>& row : rows) {
      const std::vector<double> given = row;
      for (size_t i = 0; i < row.size(); ++i) row[i] = given[columns[i]];
    }
  }
  return {std::move(names), std::move(rows), std::move(state.notes)};
}

}  // namespace

NamedMatrix matrix_from(const Input& input) {
  return read_or_show_form(input, ValueKind::kTransition, take_matrix);
}

NamedMatrix parse_matrix(std::span<const std::string> arguments) {
  return matrix_from({arguments, std::nullopt, {}});
}

NamedMatrix read_matrix(std::string_view text, const TableOptions& options) {
  return matrix_from({{}, text, options});
}

}  // namespace hufflane::design
