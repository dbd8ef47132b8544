#include "design/reading/sheet.h"

#include <algorithm>
#include <array>

#include "design/reading/numbers.h"

namespace hufflane::design {
namespace {

bool is_filled(std::string_view cell) { return !trim(cell).empty(); }

void skip_spaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
}

// A lone # is a symbol like any other, even with spaces between it and its weight.
bool is_comment(std::string_view text, char delimiter) {
  if (!text.starts_with("# ")) return false;
  const std::string_view rest = trim(text.substr(1, text.find_first_of("\r\n") - 1));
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

}  // namespace

size_t Row::filled() const { return std::ranges::count_if(cells, is_filled); }
size_t Row::numbers() const { return std::ranges::count_if(cells, is_number); }

Sheet::Sheet(std::string_view text, char decimal, Notes& notes) {
  const char declared = take_declared_delimiter(text);
  split(text, declared != 0 ? declared : detect_delimiter(text, decimal, notes), SIZE_MAX);
}

// A delimiter scores for each row in which it sets a number apart. The likeliest that has over half
// the best score wins, since a title or an odd name can add to the score of any.
char Sheet::detect_delimiter(std::string_view text, char decimal, Notes& notes) {
  text = text.substr(0, size_t{1} << 20);
  Sheet lines;
  lines.split(text, 0, kSampleRows);
  if (has_decimal_commas(lines.rows(), decimal)) {
    if (decimal == 0) notes.emplace_back("read as one column, with commas inside its numbers");
    return 0;
  }
  constexpr std::array kDelimiters = {'\t', ';', ',', '|', '=', ' ', '\0'};
  std::array<size_t, kDelimiters.size()> scores{};
  for (size_t i = 0; i < scores.size(); ++i) {
    Sheet sample;
    sample.split(text, kDelimiters[i], kSampleRows);
    scores[i] = std::ranges::count_if(sample.rows(), [&](const Row& row) {
      return (row.cells.size() > 1 || kDelimiters[i] == 0) && row.numbers() > 0;
    });
  }
  for (size_t i = 0; i < scores.size(); ++i) {
    if (2 * scores[i] > std::ranges::max(scores)) return kDelimiters[i];
  }
  const size_t first = text.find_first_of("\t;,");
  return first == text.npos ? '\0' : text[first];
}

void Sheet::split(std::string_view text, char delimiter, size_t most_rows) {
  delimiter_ = delimiter;
  std::vector<size_t> ends;
  if (most_rows == SIZE_MAX) {
    const size_t lines = std::ranges::count(text, '\n') + 1;
    cells_.reserve(lines + std::ranges::count(text, delimiter));
    rows_.reserve(lines);
    ends.reserve(lines);
  }
  for (bool gap = false; !text.empty() && rows_.size() < most_rows; ++line_) {
    const size_t first = cells_.size();
    const size_t line = line_;
    if (is_comment(text, delimiter)) {
      text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
    }
    cells_.push_back(take_cell(text));
    while (text.starts_with(delimiter)) {
      text.remove_prefix(1);
      cells_.push_back(take_cell(text));
    }
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(text.size(), 1));

    const bool blank = std::ranges::none_of(std::span(cells_).subspan(first), is_filled);
    if (blank) {
      cells_.resize(first);
    } else {
      rows_.push_back({{}, line, gap});
      ends.push_back(cells_.size());
    }
    gap = blank;
  }
  // Only now do the cells stay where they are.
  for (size_t i = 0, first = 0; i < rows_.size(); first = ends[i++]) {
    rows_[i].cells = std::span(cells_).subspan(first, ends[i] - first);
  }
}

std::string_view Sheet::take_cell(std::string_view& text) {
  if (delimiter_ == ' ') skip_spaces(text);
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
  line_ += std::ranges::count(cell, '\n');
  if (cell.find('"') == cell.npos) return true;
  std::string& single = unescaped_.emplace_back();
  for (size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) single += cell[i];
  cell = single;
  return true;
}

}  // namespace hufflane::design
