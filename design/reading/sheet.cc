#include "design/reading/sheet.h"

#include <algorithm>
#include <array>

#include "design/reading/drawn_table.h"
#include "design/reading/numbers.h"

namespace hufflane::design {
namespace {

// A binary code for more symbols has more digits than build_code() allows.
constexpr size_t kMaxLines = size_t{1} << 24;
constexpr size_t kMaxCells = size_t{1} << 25;

bool is_filled(std::string_view cell) { return !trim(cell).empty(); }

void skip_spaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
}

// A lone # is a symbol like any other, even with spaces between it and its numbers.
bool is_comment(std::string_view text, char delimiter) {
  if (!text.starts_with("# ")) return false;
  const std::string_view rest = trim(text.substr(1, text.find_first_of("\r\n") - 1));
  if (delimiter == ' ' && !rest.empty() && std::ranges::all_of(split_at(rest, " "), is_number))
    return false;
  return !is_number(rest) && !rest.starts_with(delimiter) && !text.starts_with("# \t");
}

// Excel names the delimiter in a first line of "sep=;". Leaves that line's end in `text`.
char take_declared_delimiter(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  if (line.size() != 5 || lowercase(line.substr(0, 4)) != "sep=") return 0;
  text.remove_prefix(line.size());
  return line.back();
}

// One column of 0,5 and 0,25 looks like two. A heading with no comma, or a repeated 0, gives it
// away.
bool has_decimal_commas(std::span<const Row> lines, char decimal) {
  const auto is_value = [](const Row& line) { return parse_number(line[0], ',').has_value(); };
  const auto has_comma = [](const Row& line) { return line[0].find(',') != std::string::npos; };
  const auto under_one = [](const Row& line) { return line[0].starts_with("0,"); };
  const auto first = std::ranges::find_if(lines, is_value);
  const std::span<const Row> values(first, lines.end());
  if (decimal == '.' || !std::ranges::all_of(values, is_value)) return false;
  if (std::ranges::none_of(values, has_comma)) return false;
  if (first != lines.begin()) return !has_comma(first[-1]);
  return decimal == ',' || std::ranges::count_if(values, under_one) > 1;
}

// "a 0,5" and "0,9 0,1" can be cut at their commas too. The zeros give them away.
bool has_spaced_decimal_commas(std::span<const std::string_view> lines, char decimal) {
  const auto shows_it = [&](std::string_view line) {
    const std::vector<std::string_view> words = split_at(line, " ");
    const auto fits = [](auto word) { return !has_any(word, ",") || is_number(word); };
    const auto tells = [&](auto word) {
      return decimal == ',' ? has_any(word, ",") : word.starts_with("0,");
    };
    return words.size() > 1 && std::ranges::all_of(words, fits) &&
           std::ranges::any_of(words, tells) && line.find(", ") == line.npos &&
           !has_any(line, "\t;");
  };
  return decimal != '.' && 2 * std::ranges::count_if(lines, shows_it) > std::ssize(lines);
}

std::string_view without_terminator(std::string_view text) {
  return text.substr(0, text.size() - (text.ends_with(',') || text.ends_with(';') ? 1 : 0));
}

// Whether the line also reads as words with its commas inside numbers, as "E 12,7" and
// "New York 8,336" do. Codewords and lengths hold no comma, so they need a word of their own.
bool may_keep_its_commas(std::string_view line, const ReadState& state) {
  std::string spaced;
  for (const std::string_view character : characters(line)) {
    const bool time = character == ":" && !spaced.empty() && is_digit(spaced.back());
    const bool ends_name = has_any(character, "|=:$~") || character == "\u00a0" ||
                           character == "€" || character == "£";
    spaced += ends_name && !time ? " " : character;
  }
  std::vector<std::string_view> words = split_at(spaced, " ");
  // A comma before a space, as in "Paris, TX", tells nothing.
  for (std::string_view& word : words) word = without_terminator(word);
  const auto has_comma = [](std::string_view word) { return has_any(word, ","); };
  const auto fits = [&](std::string_view word) {
    const char decimal = state.options.decimal;
    return !has_comma(word) ||
           (word[0] != ',' &&
            (decimal != 0 ? parse_number(word, decimal).has_value() : is_number(word)));
  };
  return words.size() > 1 && std::ranges::any_of(words, has_comma) &&
         std::ranges::all_of(words, fits) &&
         (state.reads_weights() || std::ranges::any_of(words, is_digits));
}

// A run of spaces is one delimiter.
size_t count_delimiters(std::string_view text, char delimiter) {
  if (delimiter != ' ') return std::ranges::count(text, delimiter);
  size_t runs = 0;
  for (size_t i = 1; i < text.size(); ++i) runs += text[i] == ' ' && text[i - 1] != ' ' ? 1 : 0;
  return runs;
}

// As "a: 45" or "x1 = 0,49". In "12:30,5" and "chr:1 500" the sign is part of a name.
bool is_named_number(std::string_view line, char sign) {
  const size_t at = line.rfind(sign);
  if (at == line.npos) return false;
  const std::string_view name = line.substr(0, at);
  const bool quoted = name.starts_with('"') && name.find('"', 1) == at - 1;
  if (at > 1 && !quoted && has_any(name, "\t,;|")) return false;
  const std::string_view value = without_terminator(line.substr(at + 1));
  return is_number(value) && !has_any(value, "\t") && !trim(value).starts_with(',') &&
         (!has_any(value, ", ") || value.starts_with(' ') || value.starts_with("0,"));
}

// '=' or ':' if most lines have it between a name and a number, and otherwise 0.
char naming_sign(std::span<const std::string_view> lines) {
  for (const char sign : {'=', ':'}) {
    const auto named = [&](std::string_view line) { return is_named_number(line, sign); };
    if (2 * std::ranges::count_if(lines, named) > std::ssize(lines)) return sign;
  }
  return 0;
}

}  // namespace

size_t Row::filled() const { return std::ranges::count_if(cells, is_filled); }
size_t Row::numbers() const { return std::ranges::count_if(cells, is_number); }

Sheet::Sheet(std::string_view text, ReadState& state) : state_(state) {
  char delimiter = take_declared_delimiter(text);
  if (delimiter == 0) delimiter = remove_drawing(text, state);
  split(text, delimiter != 0 ? delimiter : detect_delimiter(text), SIZE_MAX);
}

// A delimiter scores for each row in which it sets a number apart. The likeliest that has over half
// the best score wins, since a title or an odd name can add to the score of any.
char Sheet::detect_delimiter(std::string_view text) {
  text = text.substr(0, size_t{1} << 20);
  if (const char sign = naming_sign(sample_lines(text))) return sign;
  const char decimal = state_.reads_weights() ? state_.options.decimal : '.';
  Sheet lines(state_);
  lines.split(text, 0, kSampleRows);
  if (has_decimal_commas(lines.rows(), decimal)) {
    if (decimal == 0)
      state_.notes.emplace_back("read as one column, with commas inside its numbers");
    return 0;
  }
  if (has_spaced_decimal_commas(sample_lines(text), decimal)) {
    if (decimal == 0)
      state_.notes.emplace_back(
          "read with spaces between the columns, and commas inside the numbers");
    return ' ';
  }
  constexpr std::array kDelimiters = {'\t', ';', ',', '|', '=', ' ', '\0'};
  std::array<size_t, kDelimiters.size()> scores{};
  for (size_t i = 0; i < scores.size(); ++i) {
    Sheet sample(state_);
    sample.split(text, kDelimiters[i], kSampleRows);
    scores[i] = std::ranges::count_if(sample.rows(), [&](const Row& row) {
      return (row.cells.size() > 1 || kDelimiters[i] == 0) && row.numbers() > 0;
    });
  }
  for (size_t i = 0; i < scores.size(); ++i) {
    if (2 * scores[i] <= std::ranges::max(scores)) continue;
    if (kDelimiters[i] != ',' || commas_separate(text)) return kDelimiters[i];
  }
  // Codewords need not be numbers.
  for (const std::string_view delimiters : {"\t;,", "=:|", " "}) {
    const size_t first = text.find_first_of(delimiters);
    if (first != text.npos) return text[first];
  }
  return 0;
}

// One line whose comma can be nothing but a delimiter settles it for all. A title's comma does not.
bool Sheet::commas_separate(std::string_view text) const {
  std::string_view doubtful;
  for (const std::string_view line : sample_lines(text)) {
    if (!has_any(line, ",")) continue;
    if (may_keep_its_commas(line, state_)) {
      if (doubtful.empty()) doubtful = line;
    } else if (line.find(", ") == line.npos ||
               std::ranges::any_of(split_at(line, ","), is_number)) {
      return true;
    }
  }
  if (doubtful.empty()) return true;
  if (state_.options.decimal == ',') return false;
  const auto lines_before = std::count(text.data(), doubtful.data(), '\n');
  const bool may_set_mark = state_.reads_weights() && state_.options.decimal == 0;
  throw Error(at_line(lines_before + 1) + "the comma in " + quote_excerpt(doubtful) +
              " may lie inside a number or between columns; for columns, add a first line 'sep=,'" +
              (may_set_mark ? ", and for decimals, set the decimal option to ','" : ""));
}

void Sheet::split(std::string_view text, char delimiter, size_t most_rows) {
  delimiter_ = delimiter;
  std::vector<size_t> ends;
  if (most_rows == SIZE_MAX) {
    const size_t lines =
        std::max(std::ranges::count(text, '\n'), std::ranges::count(text, '\r')) + 1;
    const size_t cells = lines + count_delimiters(text, delimiter);
    if (lines > kMaxLines + 1) throw Error("the table has more lines than the limit of 2^24");
    if (cells > kMaxCells + 1) throw Error("the table has more cells than the limit of 2^25");
    cells_.reserve(cells);
    rows_.reserve(lines);
    ends.reserve(lines);
  }
  for (bool gap = false; !text.empty() && rows_.size() < most_rows; ++line_) {
    const size_t first = cells_.size();
    const uint32_t line = line_;
    if (is_comment(text, delimiter)) {
      text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
    }
    if (delimiter == ' ') {
      take_words(text);
    } else {
      do {
        cells_.push_back(take_cell(text));
      } while (skip_prefix(text, {&delimiter, 1}));
    }
    // Lines cut out of a program end in a comma or a semicolon.
    if ((delimiter == '=' || delimiter == ':') && cells_.size() > first + 1) {
      cells_.back() = without_terminator(cells_.back());
    }
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(text.size(), 1));

    const bool blank = std::ranges::none_of(std::span(cells_).subspan(first), is_filled);
    if (blank) {
      cells_.resize(first);
      starts_.resize(std::min(starts_.size(), first));
    } else {
      rows_.push_back({{}, line, gap});
      ends.push_back(cells_.size());
    }
    gap = blank;
  }
  // Only now do the cells stay where they are.
  for (size_t i = 0, first = 0; i < rows_.size(); first = ends[i++]) {
    rows_[i].cells = std::span(cells_).subspan(first, ends[i] - first);
    if (delimiter == ' ') rows_[i].starts = &starts_[first];
  }
}

void Sheet::take_words(std::string_view& text) {
  const auto begins_character = [](char c) { return (c & 0xC0) != 0x80; };
  const char* counted = text.data();
  uint32_t start = 0;
  for (skip_spaces(text); !text.empty() && !ends_cell(text[0]); skip_spaces(text)) {
    start += static_cast<uint32_t>(std::count_if(counted, text.data(), begins_character));
    counted = text.data();
    starts_.push_back(start);
    cells_.push_back(take_cell(text));
  }
}

std::string_view Sheet::take_cell(std::string_view& text) {
  std::string_view cell;
  if (take_quoted_cell(text, cell)) return cell;
  cell = {text.begin(), std::ranges::find_if(text, [this](char c) { return ends_cell(c); })};
  text.remove_prefix(cell.size());
  const std::string_view trimmed = trim(cell);
  return trimmed.empty() ? cell : trimmed;
}

// A quote that does not close at the end of a cell is an ordinary character.
bool Sheet::take_quoted_cell(std::string_view& text, std::string_view& cell) {
  std::string_view rest = text;
  skip_spaces(rest);
  if (!rest.starts_with('"')) return false;
  size_t close = rest.find('"', 1);
  while (close != rest.npos && rest.substr(close).starts_with("\"\"")) {
    close = rest.find('"', close + 2);
  }
  if (close == rest.npos) return false;
  cell = rest.substr(1, close - 1);
  rest.remove_prefix(close + 1);
  if (delimiter_ != ' ') skip_spaces(rest);
  if (!rest.empty() && !ends_cell(rest[0])) return false;

  text = rest;
  line_ += static_cast<uint32_t>(std::ranges::count(cell, '\n'));
  if (cell.find('"') == cell.npos) return true;
  std::string single;
  for (size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) single += cell[i];
  cell = state_.keep(std::move(single));
  return true;
}

}  // namespace hufflane::design
