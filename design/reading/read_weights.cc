// Picks the weights and their names out of a table.
#include <hufflane/design/weights.hpp>

#include <algorithm>
#include <cmath>

#include "design/reading/names.h"
#include "design/reading/numbers.h"
#include "design/reading/table.h"

namespace hufflane::design {
namespace {

using Columns = std::vector<size_t>;

// The symbols as the table has them.
struct Listing {
  std::vector<std::string> names;
  std::vector<WeightCell> weights;

  void add(std::string_view name, std::string_view weight, size_t line) {
    names.emplace_back(name);
    weights.push_back({weight, line});
  }
};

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
  return heading.empty() ? std::to_string(column + 1) : cite(heading);
}

size_t find_given_column(const Table& table, const std::string& given) {
  for (const size_t column : table.columns) {
    if (lowercase(trim(table.heading[column])) == lowercase(given)) return column;
  }
  for (const size_t column : table.columns) {
    if (std::to_string(column + 1) == given) return column;
  }
  throw Error("the table has no column " + cite(given));
}

size_t detect_weight_column(const Table& table, Notes& notes) {
  const Columns numeric =
      columns_where(table.columns, [&](size_t c) { return is_mostly_numbers(table, c); });
  const auto says_weight = [&](size_t c) { return is_weight_heading(table.heading[c]); };
  Columns found = columns_where(numeric, says_weight);
  if (found.empty()) found = columns_where(table.columns, says_weight);
  if (found.empty()) {
    found = columns_where(numeric, [&](size_t c) {
      return numeric.size() == 1 || !(is_name_heading(table.heading[c]) || table.is_index(c));
    });
    // The last column then gets the blame for its bad weights.
    if (found.empty()) return numeric.empty() ? table.columns.back() : numeric.back();
    if (found.size() > 1 && table.columns.size() > 2) {
      throw Error("columns " + column_title(table, found[0]) + " and " +
                  column_title(table, found[1]) + " both hold numbers; set the column option");
    }
    std::ranges::reverse(found);
  }
  if (found.size() > 1) {
    notes.push_back("the weights are taken from column " + column_title(table, found[0]) +
                    "; for another, set the column option");
  }
  return found[0];
}

// SIZE_MAX if there is none.
size_t detect_name_column(const Table& table, size_t weight_column) {
  const Columns others = columns_where(table.columns, [&](size_t c) { return c != weight_column; });
  Columns found = columns_where(others, [&](size_t c) {
    return is_name_heading(table.heading[c]) && !is_weight_heading(table.heading[c]);
  });
  if (found.empty()) {
    found = columns_where(others, [&](size_t c) { return !is_mostly_numbers(table, c); });
  }
  if (found.empty() && others.size() == 1 && !is_weight_heading(table.heading[others[0]])) {
    found = others;
  }
  return found.empty() ? SIZE_MAX : found[0];
}

// Such as 1O, #DIV/0!, n/a, "about 12" or full-width digits. A heading may end in a year.
bool is_spoilt_number(std::string_view word) {
  if (is_digit(word[0]) || (word.size() > 1 && word.find_first_of("#-+.") == 0)) return true;
  if (word == "nan" || word == "inf" || word == "na" || word == "n/a") return true;
  if (word >= "\uff10" && word < "\uff1a") return true;
  const std::string_view last = word.substr(word.rfind(' ') + 1);
  return is_number(last) &&
         !(last.size() == 4 && (last.starts_with("19") || last.starts_with("20")));
}

// A bad weight in the first row must not pass for a heading.
void check_heading(const Row& heading, size_t column, Notes& notes) {
  const std::string word = lowercase(trim(heading[column]));
  if (word.empty() || is_weight_heading(word) || word == "p" || word == "n") return;
  if (is_spoilt_number(word)) {
    throw Error(at_line(heading.line) + "the weight " + cite(heading[column]) + " is not a number");
  }
  if (std::ranges::any_of(heading.cells, is_name_heading)) return;
  notes.push_back(at_line(heading.line) + cite(heading[column]) +
                  " is not a number, so the line is taken for a heading");
}

Listing list_columns(const Table& table, const std::string& given, Notes& notes) {
  const size_t weight_column =
      given.empty() ? detect_weight_column(table, notes) : find_given_column(table, given);
  if (given.empty()) check_heading(table.heading, weight_column, notes);
  const size_t name_column = detect_name_column(table, weight_column);
  Listing listing;
  listing.names.reserve(table.body.size());
  listing.weights.reserve(table.body.size());
  for (const Row& row : table.body) listing.add(row[name_column], row[weight_column], row.line);
  return listing;
}

// One row of weights under a row of names, which may be numbers if a label marks the weights.
bool runs_across(const Table& table) {
  const Row& last = table.body.back();
  if (table.body.size() == 1) {
    const auto names_a_column = [&](size_t c) { return is_weight_heading(table.heading[c]); };
    return last.numbers() > 1 && std::ranges::none_of(table.columns, names_a_column);
  }
  return table.body.size() == 2 && table.heading.cells.empty() && table.columns.size() > 2 &&
         is_weight_heading(last[table.columns[0]]);
}

Listing list_row(const Table& table) {
  const Row& weights = table.body.back();
  const Row& names = table.body.size() == 2 ? table.body[0] : table.heading;
  const size_t first = table.columns[0];
  const bool labelled =
      !is_number(weights[first]) &&
      (is_weight_heading(weights[first]) || is_name_heading(names[first]) ||
       lowercase(weights[first]) == "p" || (!names.cells.empty() && names[first].empty()));
  Listing listing;
  for (const size_t column : std::span(table.columns).subspan(labelled ? 1 : 0)) {
    listing.add(names[column], weights[column], weights.line);
  }
  return listing;
}

// A total has the label, or none among named rows, and the value: "sum" can be a word to be coded.
NamedWeights drop_totals(Listing listing, const std::vector<double>& weights, Notes notes) {
  NamedWeights result{std::move(listing.names), {}, std::move(notes)};
  std::vector<size_t> lines;
  lines.reserve(weights.size());
  result.weights.reserve(weights.size());
  const bool named = !result.names[0].empty();
  double total = 0;
  double subtotal = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    std::string& name = result.names[i];
    const size_t line = listing.weights[i].line;
    const bool last = i + 1 == weights.size();
    // Rounded shares miss their total a little.
    const auto equals = [&](double sum) { return std::fabs(weights[i] - sum) <= 0.02 * sum; };
    const bool adds_up = i > 0 && (equals(total) || equals(subtotal));
    if (adds_up && (is_total_label(name) || (named && last && name.empty()))) {
      result.notes.push_back(at_line(line) + "skipped a total");
      subtotal = 0;
      continue;
    }
    if (last && i > 0 && is_total_label(name)) {
      result.notes.push_back(at_line(line) + cite(name) + " is not the sum, so it is a symbol");
    }
    total += weights[i];
    subtotal += weights[i];
    if (lines.size() != i) result.names[lines.size()] = std::move(name);
    result.weights.push_back(weights[i]);
    lines.push_back(line);
  }
  result.names.resize(lines.size());
  complete_names(result.names, lines);
  return result;
}

}  // namespace

NamedWeights read_weights(std::string_view text, const TableOptions& options) {
  Notes notes;
  const Table table(text, options, notes);
  Listing listing = options.column.empty() && runs_across(table)
                        ? list_row(table)
                        : list_columns(table, options.column, notes);
  const std::vector<double> weights =
      parse_weight_cells(listing.weights, options.decimal, table.delimiter(), notes);
  return drop_totals(std::move(listing), weights, std::move(notes));
}

}  // namespace hufflane::design
