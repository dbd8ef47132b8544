#include "design/reading/printouts.h"

#include <charconv>

#include "design/reading/labels.h"
#include "engine/base/utf8.h"

namespace hufflane::design {
namespace {

std::string_view without_end_spaces(std::string_view line) {
  return line.substr(0, line.find_last_not_of(' ') + 1);
}

// Leaves the spaces before it in `line`.
std::string_view take_last_word(std::string_view& line) {
  line = without_end_spaces(line);
  const std::string_view word = line.substr(line.rfind(' ') + 1);
  line.remove_suffix(word.size());
  return word;
}

// Undoes the quotes and escapes with which huffcode shows a name. Bytes that are no UTF-8 keep
// theirs.
std::string_view name_as_given(std::string_view shown, ReadState& state) {
  if (shown.size() > 2 && shown.starts_with('\'') && shown.ends_with('\'') &&
      (shown[1] == ' ' || shown[shown.size() - 2] == ' ')) {
    shown = shown.substr(1, shown.size() - 2);
  }
  if (!has_any(shown, "\\")) return shown;
  std::string name;
  for (std::string_view rest = shown; !rest.empty();) {
    auto byte = static_cast<uint8_t>(rest[0]);
    const bool escaped = rest.size() >= 4 && rest.starts_with("\\x") &&
                         std::from_chars(&rest[2], &rest[3] + 1, byte, 16).ptr == &rest[3] + 1;
    name += static_cast<char>(byte);
    rest.remove_prefix(escaped ? 4 : rest.starts_with("\\\\") ? 2 : 1);
  }
  return engine::is_utf8(name) ? state.keep(std::move(name)) : shown;
}

// Its words, or none if the line is no heading of huffcode's.
std::vector<std::string_view> own_heading(std::string_view line) {
  if (!trim(line).ends_with("  Length  Codeword")) return {};
  std::vector<std::string_view> words = split_at(line, " ");
  const auto is_weight = [](auto word) { return word == "Count" || word == "Probability"; };
  if (words.size() > 5 || (words[0] != "Symbol" && words[0] != "Block") ||
      !std::all_of(words.begin() + 1, words.end() - 2, is_weight)) {
    words.clear();
  }
  return words;
}

// The place among `heading` of the values to read. Counts are exact, and probabilities rounded.
size_t own_value_column(std::span<const std::string_view> heading, size_t line,
                        const ReadState& state) {
  const std::string given = lowercase(state.options.column);
  for (size_t column = 1; column < heading.size(); ++column) {
    if (given.empty() ? is_value_heading(heading[column], state.kind)
                      : given == lowercase(heading[column]) || given == std::to_string(column + 1))
      return column;
  }
  throw Error(at_line(line) + "the table has no column " +
              (given.empty() ? "of " + state.noun() + "s" : quote_excerpt(state.options.column)));
}

// Whether the row has a codeword. Past radix 36, a digit may be written with several characters.
bool check_own_codeword(std::string_view length, std::string_view codeword, size_t line,
                        ReadState& state) {
  if (length == "0") return false;
  if (state.radix == 0 && std::to_string(characters(codeword).size()) != length) {
    throw Error(at_line(line) + quote_excerpt(codeword) + " does not have the length " +
                quote_excerpt(length) + " beside it; correct it, or set the radix option");
  }
  return true;
}

// The radix as the lines below huffcode's table give it, or nothing.
std::string_view stated_radix(std::string_view below) {
  const size_t base = below.find(" base-", below.find("Average length  "));
  if (base != below.npos) {
    below.remove_prefix(base + std::string_view(" base-").size());
  } else if (!skip_prefix(below, "Radix ")) {
    return {};
  }
  below = trim(below);
  return below.substr(0, below.find_first_not_of("0123456789"));
}

// Where the label of a textbook's row ends. Spaces and signs in brackets belong to it: P(X = x).
size_t label_size(std::string_view line) {
  const size_t end = std::min(line.find_first_of(" :=|(["), line.size());
  if (end == line.size() || !has_any(line.substr(end, 1), "([")) return end;
  return std::min(line.find_first_of(")]"), line.size() - 1) + 1;
}

}  // namespace

std::optional<Entries> own_table_entries(std::string_view text, ReadState& state) {
  if (text.find("  Length  Codeword") == text.npos) return std::nullopt;
  std::vector<std::string_view> heading;
  size_t line = 0;
  bool titled = false;
  for (; heading.empty() && !text.empty(); ++line) {
    const std::string_view next = take_line(text);
    heading = own_heading(next);
    titled |= heading.empty() && !trim(next).empty();
  }
  if (heading.empty()) return std::nullopt;
  const size_t heading_line = line;
  std::vector<std::string_view> cells;
  for (std::string_view row; !trim(row = take_line(text)).empty();) {
    cells.resize(cells.size() + heading.size());
    const auto added = std::span(cells).last(heading.size());
    for (size_t column = heading.size(); --column > 0;) added[column] = take_last_word(row);
    added[0] = without_end_spaces(row.substr(std::min(row.find_first_not_of(' '), row.size())));
    if (added[0].empty() || !row.ends_with("  ") || !is_digits(added[heading.size() - 2]))
      return std::nullopt;
  }
  const std::string_view below = trim(text);
  if (below.starts_with("After ") && below.find("  Length  Codeword") != below.npos) {
    throw Error("this is a code for each state of a Markov source; give one of its tables");
  }
  Entries entries;
  entries.are_all_symbols = below.starts_with("Weights read ") || below.starts_with("Rows read ") ||
                            below.starts_with("Radix ");
  if (cells.empty() || (!entries.are_all_symbols && (titled || !below.empty())))
    return std::nullopt;
  if (entries.are_all_symbols && below.find("  Length  Codeword") != below.npos) {
    throw Error("this holds the tables of several codes; give one of them");
  }
  state.adopt_radix(stated_radix(below));
  const size_t column = own_value_column(heading, heading_line, state);
  const bool codewords = state.kind == ValueKind::kCodeword && column + 1 == heading.size();
  for (size_t at = 0; at < cells.size(); at += heading.size()) {
    const std::string_view value = cells[at + column];
    ++line;
    if (codewords && !check_own_codeword(cells[at + column - 1], value, line, state)) continue;
    entries.add(name_as_given(cells[at], state), value, line);
  }
  if (entries.values.empty()) return std::nullopt;
  if (entries.values.size() * heading.size() != cells.size())
    state.notes.emplace_back("skipped the symbols that have no codeword");
  return entries;
}

std::optional<Entries> series_entries(std::string_view text, ReadState& state) {
  text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  const std::string_view footer = text.substr(text.find_last_of("\r\n") + 1);
  if (!trim(footer).starts_with("dtype: ") && footer.find(", dtype: ") == footer.npos)
    return std::nullopt;
  text.remove_suffix(footer.size());
  // A web page may have collapsed the gap.
  const std::string_view gap = text.find("  ") != text.npos ? "  " : " ";
  Entries entries;
  for (size_t line = 1; !text.empty(); ++line) {
    std::string_view row = without_end_spaces(take_line(text));
    // The index's name, or a prompt.
    const bool titles = entries.values.empty() && row.find(gap) == row.npos;
    const std::string_view whole = row;
    const std::string_view value = take_last_word(row);
    if (titles && !row.empty() && is_number(value))
      state.notes.push_back(at_line(line) + "skipped " + quote_excerpt(whole));
    if (titles || whole.empty()) continue;
    const std::string_view name = trim(row);
    if (value.find("..") == 0 && footer.find("Length: ") != footer.npos) {
      throw Error(at_line(line) + "pandas has left out rows here; print all with to_csv()");
    }
    if (!row.ends_with(gap) || name.find("  ") != name.npos) {
      throw Error(at_line(line) + "this row of the Series is not one name and one " + state.noun());
    }
    entries.add(name.empty() ? " " : name, value, line);
  }
  return entries.values.empty() ? std::nullopt : std::optional(std::move(entries));
}

// The rows become two lists, which may have any of a list's separators.
std::optional<Entries> textbook_entries(std::string_view text, ReadState& state) {
  std::string lists;
  size_t rows = 0;
  for (; !text.empty(); lists += '\n') {
    const std::string_view line = trim(take_line(text));
    if (line.find_first_not_of("-+| ") == line.npos) continue;
    const std::string_view label = line.substr(0, label_size(line));
    std::string_view rest = trim(line.substr(label.size()));
    const bool has_sign =
        skip_prefix(rest, ":") || skip_prefix(rest, "=") || skip_prefix(rest, "|");
    if (++rows > 2 || has_any(rest, ":=|\t") || is_list_label(label, state.kind) != (rows == 2))
      return std::nullopt;
    if ((rows == 1 && !is_row_of_names(label)) || is_bracketed(rest)) return std::nullopt;
    // The rest are tables like any other.
    const bool set_off =
        has_sign || rest.starts_with("0,") || (has_any(label, " ") && !has_any(rest, ",;"));
    if (rows == 2 && (!set_off || is_number(rest))) return std::nullopt;
    lists.append(rows == 1 ? "symbol" : state.noun()).append("=[").append(rest) += ']';
  }
  if (rows != 2) return std::nullopt;
  return list_entries(parse_list(state.keep(std::move(lists)), state), state);
}

}  // namespace hufflane::design
