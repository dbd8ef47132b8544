// The symbols of an input, with their values still as text.
#pragma once

#include "design/reading/list.h"
#include "design/reading/numbers.h"
#include "design/reading/sheet.h"

namespace hufflane::design {

struct Entries {
  std::vector<std::string> names;  // empty where none was given
  std::vector<ValueCell> values;
  bool are_all_symbols = false;  // the form has no totals, whatever a name says

  void add(std::string_view name, std::string_view value, size_t line) {
    names.emplace_back(name);
    values.push_back({value, line});
  }
};

// Tells a list from a table, and reads it. The result is never empty; its views last as long as
// `input` and `state`.
Entries read_entries(const Input& input, ReadState& state);

Entries list_entries(std::span<const ListItem> items, ReadState& state);
// `delimiter` is 0 if the cells were not cut out of lines.
Entries table_entries(std::span<const Row> rows, ReadState& state, char delimiter = 0);

// Removes the totals from `entries` and from `numbers`, which are their values.
void drop_totals(Entries& entries, std::vector<double>& numbers, ReadState& state);

// Throws Error if the first or the last row may be a caption such as "Table 3" or "Entropy 1.75".
void check_captions(const Entries& entries, char delimiter);

// Whether `value` is `sum`, or is the 1 or 100 that rounded shares miss a little.
bool equals_sum(double value, double sum);

}  // namespace hufflane::design
