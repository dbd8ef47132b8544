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

// Among words, "table" may be a word to be coded. A blank line sets it apart, or short names do.
void check_captions(const Entries& entries, char delimiter) {
  const std::vector<std::string>& names = entries.names;
  const size_t size = names.size();
  if (size < 3 || !(is_caption(names[0]) || is_caption(names.back()))) return;
  const auto is_short = [](const std::string& name) { return characters(name).size() <= 2; };
  const auto is_word = [&](const std::string& name) {
    return !is_short(name) && !is_caption(name) && !is_total_label(name);
  };
  const bool among_letters = delimiter != '=' && std::ranges::none_of(names, is_word) &&
                             std::ranges::count_if(names, is_short) > 1;
  const auto step = [&](size_t i) { return entries.values[i + 1].line - entries.values[i].line; };
  const bool first = is_caption(names[0]) && (among_letters || step(0) > step(1));
  const auto follows_gap = [&](size_t i) { return step(i - 1) > step(0) && is_caption(names[i]); };
  size_t at = first ? 0 : size - 1;
  while (at > 1 && is_caption(names[at - 1]) && !follows_gap(at)) --at;
  if (!first && !(is_caption(names[at]) && (among_letters || follows_gap(at)))) return;
  throw Error(at_line(entries.values[at].line) + quote_excerpt(names[at]) +
              " may be a symbol or a caption; if it is a caption, remove its line");
}

void drop_totals(Entries& entries, std::vector<double>& numbers, ReadState& state) {
  if (entries.are_all_symbols) return;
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
