// Picks the values and their names out of a table.
#include <algorithm>
#include <cmath>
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

std::span<const Row> sample_of(const Table& table) {
  return std::span(table.body).first(std::min(table.body.size(), kSampleRows));
}

bool is_mostly_numbers(const Table& table, size_t column) {
  const std::span<const Row> sample = sample_of(table);
  const auto holds_number = [&](const Row& row) { return is_number(row[column]); };
  return 2 * std::ranges::count_if(sample, holds_number) >= std::ssize(sample);
}

std::string column_title(const Table& table, size_t column) {
  const std::string_view heading = table.has_loose_heading ? "" : trim(table.heading[column]);
  return heading.empty() ? std::to_string(column + 1) : quote_excerpt(heading);
}

[[noreturn]] void reject_columns(const Table& table, size_t one, size_t other,
                                 const std::string& cause) {
  if (table.has_loose_heading) {
    throw Error(at_line(table.heading.line) +
                "the heading has more words than there are columns, so it may mean column " +
                std::to_string(one + 1) + " or " + std::to_string(other + 1) +
                "; put two spaces between the headings, or set the column option to a number");
  }
  throw Error("columns " + column_title(table, one) + " and " + column_title(table, other) + " " +
              cause + "; set the column option");
}

// The columns above which a word of a loose heading may stand that passes `test`.
template <class Test>
Columns columns_under_word(const Table& table, const Columns& numeric, const Test& test) {
  return columns_where(numeric.empty() ? table.columns : numeric, [&](size_t c) {
    return std::ranges::any_of(split_at(table.heading[c], " "), test);
  });
}

size_t find_given_column(const Table& table, const Columns& numeric, const std::string& given) {
  if (table.has_loose_heading) {
    const Columns found = columns_under_word(
        table, numeric, [&](auto word) { return lowercase(word) == lowercase(given); });
    if (found.size() > 1) reject_columns(table, found[0], found[1], "");
    if (found.size() == 1) return found[0];
  }
  for (const size_t column : table.columns) {
    if (!table.has_loose_heading && lowercase(trim(table.heading[column])) == lowercase(given))
      return column;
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

// Lines such as 12,7 or 8 336 are one number each, or a name and a number. Names that count up
// speak for two columns, and so do values of different sizes.
void check_two_columns(const Table& table, char delimiter, ReadState& state) {
  const std::span<const Row> sample = sample_of(table);
  const auto is_one_number = [&](const Row& row) {
    return is_number((std::string(row[0]) += delimiter).append(row[1]));
  };
  if (!has_any({&delimiter, 1}, ", ") || !std::ranges::all_of(sample, is_one_number)) return;
  const auto name = [](const Row& row) { return parse_number(row[0], '.'); };
  const auto has_same_size = [&](const Row& row) { return row[1].size() == sample[0][1].size(); };
  if (!std::ranges::is_sorted(sample, {}, name) && std::ranges::all_of(sample, has_same_size)) {
    throw Error(
        at_line(sample[0].line) +
        quote_excerpt((std::string(sample[0][0]) += delimiter).append(sample[0][1])) +
        " may be one number, or a name and a number; add a heading, or set the column option");
  }
  if (table.is_index(0)) note_column(table, 1, state);
}

// For a table whose heading does not tell.
size_t guess_value_column(const Table& table, const Columns& numeric, ReadState& state) {
  const bool headed = !table.heading.cells.empty() && !table.has_loose_heading;
  // Lengths and counts may run 1, 2, 3 too, so only the first column is surely an index.
  const auto is_index = [&](size_t c) {
    return (headed || c == table.columns[0]) && table.is_index(c);
  };
  const Columns found = columns_where(numeric, [&](size_t c) {
    return numeric.size() == 1 || !((headed && is_name_heading(table.heading[c])) || is_index(c));
  });
  // The last column then gets the blame for its bad values.
  if (found.empty()) return numeric.empty() ? table.columns.back() : numeric.back();
  // Two columns of codewords are as likely to be one list, wrapped, as names beside codewords.
  const bool codewords = state.kind == ValueKind::kCodeword;
  if (found.size() > 1 && (table.columns.size() > 2 || codewords)) {
    reject_columns(table, found[0], found[1], "both hold numbers");
  }
  const auto is_inner_index = [&](size_t c) { return c != table.columns[0] && is_index(c); };
  if (found.size() > 1 ||
      (numeric.size() > 1 && (codewords || std::ranges::any_of(numeric, is_inner_index))))
    note_column(table, found.back(), state);
  return found.back();
}

// As counts and their rounded probabilities are, which give the same code.
bool are_proportional(const Table& table, size_t one, size_t other) {
  const auto shares = [&](size_t column) {
    std::vector<double> values;
    for (const Row& row : sample_of(table)) {
      if (!is_number(row[one]) || !is_number(row[other])) continue;
      const std::optional<double> value = parse_number(row[column], '.');
      values.push_back(value ? *value : parse_number(row[column], ',').value_or(0));
    }
    const double most = values.empty() ? 1 : std::ranges::max(values);
    for (double& value : values) value /= most;
    return values;
  };
  return std::ranges::equal(shares(one), shares(other),
                            [](double a, double b) { return std::fabs(a - b) <= 0.05; });
}

// Of "Frequency" and "Frequency times length", the one with more words is derived from the other.
size_t choose_weights(const Table& table, const Columns& found, ReadState& state) {
  const auto words = [&](size_t c) { return split_at(table.heading[c], " _").size(); };
  for (const size_t other : std::span(found).subspan(1)) {
    if (words(other) > words(found[0]) || are_proportional(table, found[0], other)) continue;
    reject_columns(table, found[0], other, "may both hold the weights");
  }
  note_column(table, found[0], state);
  return found[0];
}

// "Code" above the names may be a title's word, or mean a country's code.
void check_no_other_code(const Table& table, const Columns& numeric, size_t column) {
  for (const size_t other : numeric) {
    const auto is_binary = [&](const Row& row) {
      return row[other].find_first_not_of("01") == std::string_view::npos;
    };
    if (std::ranges::all_of(sample_of(table), is_binary) && !table.is_index(other) &&
        !is_name_heading(table.heading[other]) &&
        !names_other_values(table.heading[other], ValueKind::kCodeword))
      reject_columns(table, column, other, "may both hold the codewords");
  }
}

size_t detect_value_column(const Table& table, Columns numeric, ReadState& state) {
  // Probabilities often stand beside codewords and lengths.
  const Columns whole =
      columns_where(numeric, [&](size_t c) { return !has_any(table.body[0][c], ".,/%"); });
  const bool beside_probabilities =
      numeric.size() > whole.size() && whole.size() == 1 && !table.is_index(whole[0]);
  if (!state.reads_weights() && beside_probabilities) numeric = whole;
  const auto names_values = [&](auto cell) { return is_value_heading(cell, state.kind); };
  const auto says_value = [&](size_t c) { return names_values(table.heading[c]); };
  Columns found = table.has_loose_heading ? columns_under_word(table, numeric, names_values)
                                          : columns_where(numeric, says_value);
  if (found.empty() && !table.has_loose_heading) {
    found = columns_where(table.columns, says_value);
    if (!found.empty() && state.kind == ValueKind::kCodeword)
      check_no_other_code(table, numeric, found[0]);
  }
  if (found.empty() && !table.has_loose_heading) {
    found = columns_where(table.columns,
                          [&](size_t c) { return is_formula(table.heading[c], state.kind); });
  }
  if (found.empty()) return guess_value_column(table, numeric, state);
  if (found.size() == 1) return found[0];
  if (state.kind == ValueKind::kWeight) return choose_weights(table, found, state);
  reject_columns(table, found[0], found[1], "may both hold the " + state.noun() + "s");
}

// SIZE_MAX if there is none.
size_t detect_name_column(const Table& table, size_t value_column) {
  const Columns others = columns_where(table.columns, [&](size_t c) { return c != value_column; });
  Columns found = columns_where(others, [&](size_t c) {
    return !table.has_loose_heading && is_name_heading(table.heading[c]) &&
           !is_value_heading(table.heading[c], ValueKind::kWeight);
  });
  if (found.empty()) {
    found = columns_where(others, [&](size_t c) { return !is_mostly_numbers(table, c); });
  }
  if (found.empty()) {
    found = columns_where(others, [&](size_t c) { return lowercase(table.heading[c]) == "x"; });
  }
  if (found.empty() && others.size() == 1 &&
      (table.has_loose_heading ||
       !is_value_heading(table.heading[others[0]], ValueKind::kWeight))) {
    found = others;
  }
  return found.empty() ? SIZE_MAX : found[0];
}

// A bad value in the first row must not pass for a heading.
void check_heading(const Row& heading, size_t column, ReadState& state) {
  const std::string word = lowercase(trim(heading[column]));
  if (word.empty() || is_value_heading(word, state.kind) || is_formula(word, state.kind)) return;
  if (word == "p" || word == "n") return;
  if (is_malformed_number(word)) {
    throw Error(at_line(heading.line) + "the " + state.noun() + " " +
                quote_excerpt(heading[column]) + " is not a number");
  }
  if (std::ranges::any_of(heading.cells, is_name_heading)) return;
  state.notes.push_back(at_line(heading.line) + quote_excerpt(heading[column]) +
                        " is not a number, so the line is taken for a heading");
}

// Lengths would pass for codewords, and codewords for weights.
void check_kind(std::string_view label, size_t line, const std::string& remedy,
                const ReadState& state) {
  if (!names_other_values(label, state.kind)) return;
  throw Error(at_line(line) + quote_excerpt(label) + " does not name " + state.noun() +
              "s; if they are meant, " + remedy);
}

Entries entries_of(const Table& table, size_t name_column, size_t value_column) {
  Entries entries;
  entries.names.reserve(table.body.size());
  entries.values.reserve(table.body.size());
  for (const Row& row : table.body) entries.add(row[name_column], row[value_column], row.line);
  return entries;
}

Entries column_entries(const Table& table, ReadState& state) {
  const std::string& given = state.options.column;
  const Columns numeric =
      columns_where(table.columns, [&](size_t c) { return is_mostly_numbers(table, c); });
  const size_t value_column = given.empty() ? detect_value_column(table, numeric, state)
                                            : find_given_column(table, numeric, given);
  if (given.empty()) {
    // A loose heading that speaks of no symbols may be a title.
    if (!table.has_loose_heading || std::ranges::any_of(table.heading.cells, is_name_heading)) {
      check_kind(table.heading[value_column], table.heading.line,
                 "set the column option to " + std::to_string(value_column + 1), state);
    }
    check_heading(table.heading, value_column, state);
  }
  if (table.is_spaced) check_short_rows(table.body, value_column);
  return entries_of(table, detect_name_column(table, value_column), value_column);
}

// The row of values, in a table that has a column for each symbol. Above it may stand the names,
// which may be numbers if a label marks the values. Null for any other table.
const Row* find_row_across(const Table& table, ValueKind kind) {
  const Row& last = table.body.back();
  const size_t first = table.columns[0];
  const auto names_a_column = [&](size_t c) { return is_value_heading(table.heading[c], kind); };
  if (table.body.size() == 1) {
    // Between spaces, the words above a row of numbers are a title.
    const bool titled = table.is_spaced && last.numbers() == last.filled();
    const bool across = titled || std::ranges::none_of(table.columns, names_a_column);
    return last.numbers() > 1 && across ? &last : nullptr;
  }
  if (table.columns.size() <= 2) return nullptr;
  const bool headed = !table.heading.cells.empty();
  if (!headed && table.body.size() == 2 && is_value_heading(last[first], kind)) return &last;

  // A book's rows: x, then some of p(x), l(x) and C(x).
  const std::span<const Row> rows = std::span(table.body).subspan(headed ? 0 : 1);
  const auto is_label = [&](const Row& row) {
    return names_other_values(row[first], kind) || is_list_label(row[first], kind);
  };
  const auto has_values = [&](const Row& row) { return is_list_label(row[first], kind); };
  const Row& names = headed ? table.heading : table.body[0];
  if (is_label(names) || std::ranges::any_of(table.columns, names_a_column) ||
      !std::ranges::all_of(rows, is_label) || std::ranges::count_if(rows, has_values) != 1)
    return nullptr;
  const Row& values = *std::ranges::find_if(rows, has_values);
  // A lone letter may well be a symbol.
  return values[first].size() > 1 || is_row_of_names(names[first]) ? &values : nullptr;
}

Entries row_entries(const Table& table, const Row& values, const ReadState& state) {
  const Row& names =
      table.heading.cells.empty() && table.body.size() > 1 ? table.body[0] : table.heading;
  const size_t first = table.columns[0];
  const auto names_values = [&](auto cell) { return is_value_heading(cell, state.kind); };
  if (table.has_loose_heading ||
      (table.body.size() == 1 && std::ranges::any_of(names.cells, names_values))) {
    throw Error(at_line(names.line) + "this may be a title, or the names of the " + state.noun() +
                "s below it");
  }
  const bool labelled =
      !is_number(values[first]) &&
      (is_list_label(values[first], state.kind) || is_row_of_names(names[first]) ||
       (!names.cells.empty() && names[first].empty()));
  if (labelled) check_kind(values[first], values.line, "change that label", state);
  Entries entries;
  for (const size_t column : std::span(table.columns).subspan(labelled ? 1 : 0)) {
    entries.add(names[column], values[column], values.line);
  }
  return entries;
}

}  // namespace

Entries table_entries(std::span<const Row> rows, ReadState& state, char delimiter) {
  const Table table(rows, state);
  if (!state.options.column.empty()) return column_entries(table, state);
  if (const Row* const values = find_row_across(table, state.kind))
    return row_entries(table, *values, state);
  if (table.heading.cells.empty() && table.columns == Columns{0, 1}) {
    if (delimiter == '=' && is_mostly_numbers(table, 1)) return entries_of(table, 0, 1);
    if (state.reads_weights()) check_two_columns(table, delimiter, state);
  }
  return column_entries(table, state);
}

}  // namespace hufflane::design
