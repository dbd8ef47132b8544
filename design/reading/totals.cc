// Finds the totals among the entries. A total has both the value and the label, since 1, 1, 2 are
// fair weights and "sum" can be a word to be coded. With only one of the two, it gets a note.
#include <cmath>
#include <numeric>

#include "design/reading/entries.h"
#include "design/reading/labels.h"

namespace hufflane::design {
namespace {

// Rounded shares miss their total a little.
bool is_near(double value, double sum) { return std::fabs(value - sum) <= 0.02 * sum; }

bool is_whole_of_shares(double sum) {
  return std::fabs(sum - 1) < 1e-9 || std::fabs(sum - 100) < 1e-9;
}

// For a last entry that stays a symbol, after two or more others.
void note_possible_total(std::string_view name, const ValueCell& cell, double value, double sum,
                         ReadState& state) {
  if (value == 0 || !equals_sum(value, sum) || is_whole_of_shares(value + sum)) return;
  // A total is pasted along with its table. Nobody types one after 1 1, or adds up lengths.
  const bool pasted = state.reads_weights() && (cell.line != 0 || is_whole_of_shares(value));
  if (!pasted && characters(name).size() < 2) return;
  state.notes.push_back(
      at_line(cell.line) + quote_excerpt(name.empty() ? cell.text : name) +
      " equals the sum of the others, but is read as a symbol; if it is a total, remove it");
}

}  // namespace

bool equals_sum(double value, double sum) {
  return std::fabs(value - sum) <= 1e-9 * sum || (is_whole_of_shares(value) && is_near(value, sum));
}

void drop_totals(Entries& entries, std::vector<double>& numbers, ReadState& state) {
  const size_t size = numbers.size();
  // Among arguments, names are optional one by one.
  const bool all_named = !entries.names[0].empty() && entries.values[0].line != 0;
  const bool total_first =
      size > 2 && is_total_label(entries.names[0]) &&
      equals_sum(numbers[0], std::accumulate(numbers.begin() + 1, numbers.end(), 0.0));
  double total = 0;
  double subtotal = 0;
  size_t kept = 0;
  for (size_t i = 0; i < size; ++i) {
    std::string& name = entries.names[i];
    const ValueCell cell = entries.values[i];
    const bool last = i > 0 && i + 1 == size;
    const bool adds_up = kept == 0 ? i == 0 && total_first
                                   : is_near(numbers[i], total) || is_near(numbers[i], subtotal);
    const auto is_labelled = [&] {
      return is_total_label(name) ||
             (last && (name.empty() ? all_named : kept > 1 && is_all_label(name)));
    };
    if (adds_up && is_labelled()) {
      state.notes.push_back(at_line(cell.line) + "skipped a total" +
                            (name.empty() ? "" : ", " + quote_excerpt(name)));
      subtotal = 0;
      continue;
    }
    if (last && is_total_label(name)) {
      state.notes.push_back(at_line(cell.line) + quote_excerpt(name) +
                            " is not the sum, so it is a symbol");
    } else if (last && kept > 1) {
      note_possible_total(name, cell, numbers[i], total, state);
    }
    total += numbers[i];
    subtotal += numbers[i];
    if (kept != i) entries.names[kept] = std::move(name);
    entries.values[kept] = cell;
    numbers[kept++] = numbers[i];
  }
  entries.names.resize(kept);
  entries.values.resize(kept);
  numbers.resize(kept);
}

}  // namespace hufflane::design
