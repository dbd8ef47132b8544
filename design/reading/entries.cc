#include "design/reading/entries.h"

#include "design/reading/labels.h"
#include "design/reading/printouts.h"

namespace hufflane::design {
namespace {

// What stands before the last '=' of a=1,b=2 or a:1,b=2.
bool holds_more_entries(std::string_view name, bool all_named, const ReadState& state) {
  if (name.size() < 2) return false;
  if (!state.reads_weights() && !all_named) return has_any(trim(name), "{}, \t\r\n;=|");
  const size_t sign = name.find_first_of("=:", 1);
  return has_any(name, "\r\n") || (sign != name.npos && has_any(name.substr(sign), ",; \t|"));
}

bool is_single_value(std::string_view value, bool among_others, const ReadState& state) {
  // These are pieces of "5 %", "1 / 2", "a (0.4)" and LaTeX, which the shell has cut up.
  const bool piece = value == "%" || value == "/" || value.starts_with('(');
  if ((piece && state.reads_weights()) || value.starts_with('$')) return false;
  if (is_bare_word(value)) return true;
  if (!state.reads_weights() || !is_number(value) || has_any(value, ",")) return false;
  if (!has_any(value, " ")) return true;
  if (among_others && !has_any(value, "/%") && state.options.decimal == 0) {
    throw Error(quote_excerpt(value) +
                " may be one weight or several; leave out its spaces, or its quotes");
  }
  return among_others;
}

// If each argument is one [NAME=]VALUE, a name may hold any character and needs no quotes.
std::optional<Entries> argument_entries(std::span<const std::string> arguments,
                                        const ReadState& state) {
  if (std::ranges::any_of(arguments, &std::string::empty)) {
    throw Error("a " + state.noun() + " is missing: an argument is empty");
  }
  const auto has_name = [](const std::string& argument) { return has_any(argument, "="); };
  const bool all_named = arguments.size() > 1 && std::ranges::all_of(arguments, has_name);
  Entries entries;
  for (const std::string_view argument : arguments) {
    const size_t equals = argument.rfind('=');
    const std::string_view name = argument.substr(0, equals == argument.npos ? 0 : equals);
    std::string_view value = trim(argument.substr(equals + 1));
    if (value.ends_with(',')) value.remove_suffix(1);
    if (equals == 0 || holds_more_entries(name, all_named, state) || value.starts_with('>') ||
        !is_single_value(value, arguments.size() > 1, state)) {
      return std::nullopt;
    }
    entries.add(trim(name).empty() ? name : trim(name), value, 0);
  }
  return entries;
}

// How often a line has "name = number". The colon of 12:30 does not count.
size_t count_named_numbers(std::string_view line) {
  size_t count = 0;
  bool separated = true;
  size_t last_sign = 0;
  for (size_t i = 1; i + 1 < line.size(); ++i) {
    separated |= has_any(line.substr(i, 1), ",; \t");
    const bool time = is_digit(line[i - 1]) && is_digit(line[i + 1]);
    if (!separated || !(line[i] == '=' || (line[i] == ':' && !time))) continue;
    if (trim(line.substr(i + 1)).find_first_of("0123456789.") != 0) continue;
    ++count;
    separated = false;
    last_sign = i;
  }
  // A number after the last pair is a table's own column.
  return split_at(line.substr(last_sign + 1), ",; \t").size() == 1 ? count : 0;
}

size_t count_digit_runs(std::string_view text) {
  const auto in_number = [](char c) { return is_digit(c) || c == '.'; };
  size_t runs = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    runs += in_number(text[i]) && (i == 0 || !in_number(text[i - 1])) ? 1 : 0;
  }
  return runs;
}

bool is_list(std::string_view text, const ReadState& state) {
  if (!state.has_lines() || is_bracketed(text)) return true;
  const std::vector<std::string_view> lines = sample_lines(text);
  if (lines.empty() || !state.options.column.empty()) return false;
  if (lines.size() == 1) {
    // A table of one row has tabs, or a name and one number.
    const bool one_symbol = state.reads_weights() && count_digit_runs(lines[0]) < 2;
    return !one_symbol && (!has_any(lines[0], "\t") || has_any(lines[0], "=:"));
  }
  std::vector<size_t> counts(lines.size());
  std::ranges::transform(lines, counts.begin(), count_named_numbers);
  return std::ranges::max(counts) > 1 && 2 * std::ranges::count(counts, 0U) < std::ssize(counts);
}

void erase_entry(Entries& entries, size_t at) {
  entries.names.erase(entries.names.begin() + static_cast<ptrdiff_t>(at));
  entries.values.erase(entries.values.begin() + static_cast<ptrdiff_t>(at));
}

// The "and" and the full stop of "0, 01 and 10.", and a label in front.
void remove_prose(Entries& entries, const ReadState& state) {
  std::vector<ValueCell>& values = entries.values;
  const auto is_word = [&](size_t i) {
    return entries.names[i].empty() && !state.is_value(values[i].text);
  };
  if (values.size() < 2) return;
  std::string_view& last = values.back().text;
  if (last.ends_with('.') && state.is_value(last.substr(0, last.size() - 1))) last.remove_suffix(1);
  if (values.size() < 3) return;
  const size_t before_last = values.size() - 2;
  // It is a codeword only in a code that has such digits.
  const auto has_n = [](const ValueCell& cell) { return has_any(cell.text, "n"); };
  if (is_word(before_last) && values[before_last].text == "and" &&
      (state.kind != ValueKind::kCodeword || std::ranges::count_if(values, has_n) == 1) &&
      state.is_value(values[before_last - 1].text) == state.is_value(last)) {
    erase_entry(entries, before_last);
  }
  const auto is_value = [&](const ValueCell& cell) { return state.is_value(cell.text); };
  if (is_word(0) &&
      (state.reads_weights() ? is_list_label : is_value_heading)(values[0].text, state.kind) &&
      std::all_of(values.begin() + 1, values.end(), is_value)) {
    erase_entry(entries, 0);
  }
}

// As in "a 45 b 13". With a radix above 10, letters are the digits of codewords.
void pair_names_with_values(Entries& entries, size_t least_pairs, ReadState& state) {
  const std::vector<ValueCell>& values = entries.values;
  if (values.size() % 2 != 0 || values.size() < 2 * least_pairs || state.radix > 10) return;
  Entries pairs;
  for (size_t i = 0; i < values.size(); i += 2) {
    const std::string_view name = values[i].text;
    if (!entries.names[i].empty() || !entries.names[i + 1].empty() || name.empty() ||
        is_malformed_number(lowercase(name)) || has_any(name.substr(1), ".") ||
        !state.is_value(values[i + 1].text)) {
      return;
    }
    pairs.add(name, values[i + 1].text, values[i + 1].line);
  }
  if (state.kind == ValueKind::kCodeword) {
    state.notes.push_back(quote_excerpt(values[0].text) + " is read as the name of " +
                          quote_excerpt(values[1].text) + ", and so on");
  }
  entries = std::move(pairs);
}

Entries tidy_list(Entries entries, size_t least_pairs, ReadState& state) {
  remove_prose(entries, state);
  pair_names_with_values(entries, least_pairs, state);
  return entries;
}

}  // namespace

Entries read_entries(const Input& input, ReadState& state) {
  if (!input.file) {
    if (input.arguments.empty()) throw Error("there are no " + state.noun() + "s");
    // One pair, as in "O.5 .5", is more likely a slip than a name and its value.
    if (auto entries = argument_entries(input.arguments, state))
      return tidy_list(std::move(*entries), 2, state);
  }
  const std::string_view text = state.text();
  if (state.has_lines()) {
    for (const auto read : {own_table_entries, series_entries, textbook_entries}) {
      if (std::optional<Entries> entries = read(text, state)) return std::move(*entries);
    }
  }
  if (is_list(text, state))
    return tidy_list(list_entries(parse_list(text, state), state), input.file ? 1 : 2, state);
  const Sheet sheet(text, state);
  state.comma_likely = sheet.delimiter() == ';';
  Entries entries = table_entries(sheet.rows(), state, sheet.delimiter());
  check_captions(entries, sheet.delimiter());
  return entries;
}

}  // namespace hufflane::design
