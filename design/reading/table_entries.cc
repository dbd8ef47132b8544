// Picks the values and their names out of a table.
#include <algorithm>
#include <iterator>

#include "design/reading/entries.h"
#include "design/reading/labels.h"
#include "design/reading/numbers.h"
#include "design/reading/table.h"

namespace hufflane::design {
namespace {

using Columns = std::vector<size_t>;

template <class Test>
Columns columns_where(const Columns& columns, const Test& test) {
  Columns kept;
  std::ranges::copy_if(columns, std::back_inserter(kept), test);
  return kept;
}

bool is_mostly_numbers(const Table& table, size_t column) {
  const auto sample = std::span(table.body).first(std::min(table.body.size(), kSampleRows));
  const auto holds_number = [&](const Row& row) { return is_number(row[column]); };
  return 2 * std::ranges::count_if(sample, holds_number) >= std::ssize(sample);
}

std::string column_title(const Table& table, size_t column) {
  const std::string_view heading = trim(table.heading[column]);
  return heading.empty() ? std::to_string(column + 1) : quote_excerpt(heading);
}

size_t find_given_column(const Table& table, const std::string& given) {
  for (const size_t column : table.columns) {
    if (lowercase(trim(table.heading[column])) == lowercase(given)) return column;
  }
  for (const size_t column : table.columns) {
    if (std::to_string(column + 1) == given) return column;
  }
  throw Error("the table has no column " + quote_excerpt(given));
}

void note_column(const Table& table, size_t column, ReadState& state) {
  state.notes.push_back("the " + state.noun() + "s are taken from column " +
                        column_title(table, column) + "; for another, set the column option");
}

// For a table whose heading does not tell.
size_t guess_value_column(const Table& table, const Columns& numeric, ReadState& state) {
  const Columns found = columns_where(numeric, [&](size_t c) {
    return numeric.size() == 1 || !(is_name_heading(table.heading[c]) || table.is_index(c));
  });
  // The last column then gets the blame for its bad values.
  if (found.empty()) return numeric.empty() ? table.columns.back() : numeric.back();
  // Two columns of codewords are as likely to be one list, wrapped, as names beside codewords.
  const bool codewords = state.kind == ValueKind::kCodeword;
  if (found.size() > 1 && (table.columns.size() > 2 || codewords)) {
    throw Error("columns " + column_title(table, found[0]) + " and " +
                column_title(table, found[1]) + " both hold numbers; set the column option");
  }
  if (found.size() > 1 || (codewords && numeric.size() > 1))
    note_column(table, found.back(), state);
  return found.back();
}

size_t detect_value_column(const Table& table, ReadState& state) {
  Columns numeric =
      columns_where(table.columns, [&](size_t c) { return is_mostly_numbers(table, c); });
  // Probabilities often stand beside codewords and lengths.
  const Columns whole =
      columns_where(numeric, [&](size_t c) { return !has_any(table.body[0][c], ".,/%"); });
  const bool beside_probabilities =
      numeric.size() > whole.size() && whole.size() == 1 && !table.is_index(whole[0]);
  if (!state.reads_weights() && beside_probabilities) numeric = whole;
  const auto says_value = [&](size_t c) { return is_value_heading(table.heading[c], state.kind); };
  Columns found = columns_where(numeric, says_value);
  if (found.empty()) found = columns_where(table.columns, says_value);
  if (found.empty()) return guess_value_column(table, numeric, state);
  if (found.size() > 1 && state.kind != ValueKind::kWeight) {
    throw Error("columns " + column_title(table, found[0]) + " and " +
                column_title(table, found[1]) + " may both hold the " + state.noun() +
                "s; set the column option");
  }
  // Counts and the probabilities beside them give the same code.
  if (found.size() > 1) note_column(table, found[0], state);
  return found[0];
}

// SIZE_MAX if there is none.
size_t detect_name_column(const Table& table, size_t value_column) {
  const Columns others = columns_where(table.columns, [&](size_t c) { return c != value_column; });
  Columns found = columns_where(others, [&](size_t c) {
    return is_name_heading(table.heading[c]) &&
           !is_value_heading(table.heading[c], ValueKind::kWeight);
  });
  if (found.empty()) {
    found = columns_where(others, [&](size_t c) { return !is_mostly_numbers(table, c); });
  }
  if (found.empty() && others.size() == 1 &&
      !is_value_heading(table.heading[others[0]], ValueKind::kWeight)) {
    found = others;
  }
  return found.empty() ? SIZE_MAX : found[0];
}

// A bad value in the first row must not pass for a heading.
void check_heading(const Row& heading, size_t column, ReadState& state) {
  const std::string word = lowercase(trim(heading[column]));
  if (word.empty() || is_value_heading(word, state.kind) || word == "p" || word == "n") return;
  if (is_malformed_number(word)) {
    throw Error(at_line(heading.line) + "the " + state.noun() + " " +
                quote_excerpt(heading[column]) + " is not a number");
  }
  if (std::ranges::any_of(heading.cells, is_name_heading)) return;
  state.notes.push_back(at_line(heading.line) + quote_excerpt(heading[column]) +
                        " is not a number, so the line is taken for a heading");
}

Entries column_entries(const Table& table, ReadState& state) {
  const std::string& given = state.options.column;
  const size_t value_column =
      given.empty() ? detect_value_column(table, state) : find_given_column(table, given);
  if (given.empty()) check_heading(table.heading, value_column, state);
  const size_t name_column = detect_name_column(table, value_column);
  Entries entries;
  entries.names.reserve(table.body.size());
  entries.values.reserve(table.body.size());
  for (const Row& row : table.body) entries.add(row[name_column], row[value_column], row.line);
  return entries;
}

// One row of values under a row of names, which may be numbers if a label marks the values.
bool runs_across(const Table& table, ValueKind kind) {
  const Row& last = table.body.back();
  if (table.body.size() == 1) {
    const auto names_a_column = [&](size_t c) { return is_value_heading(table.heading[c], kind); };
    return last.numbers() > 1 && std::ranges::none_of(table.columns, names_a_column);
  }
  return table.body.size() == 2 && table.heading.cells.empty() && table.columns.size() > 2 &&
         is_value_heading(last[table.columns[0]], kind);
}

Entries row_entries(const Table& table, ValueKind kind) {
  const Row& values = table.body.back();
  const Row& names = table.body.size() == 2 ? table.body[0] : table.heading;
  const size_t first = table.columns[0];
  const bool labelled = !is_number(values[first]) &&
                        (is_list_label(values[first], kind) || is_name_heading(names[first]) ||
                         (!names.cells.empty() && names[first].empty()));
  Entries entries;
  for (const size_t column : std::span(table.columns).subspan(labelled ? 1 : 0)) {
    entries.add(names[column], values[column], values.line);
  }
  return entries;
}

}  // namespace

Entries table_entries(std::span<const Row> rows, ReadState& state) {
  const Table table(rows, state);
  const bool across = state.options.column.empty() && runs_across(table, state.kind);
  return across ? row_entries(table, state.kind) : column_entries(table, state);
}

}  // namespace hufflane::design
