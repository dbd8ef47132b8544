#include "design/reading/drawn_table.h"

#include "engine/base/utf8.h"

namespace hufflane::design {
namespace {

bool is_box_drawing(uint32_t code_point) { return code_point >= 0x2500 && code_point < 0x2580; }

// A line across the table. Without bars it takes more dashes than any Morse codeword has.
bool is_rule(std::string_view line, bool has_bars) {
  for (const char* start :
       {"```", "\\begin{", "\\end{", "\\toprule", "\\midrule", "\\bottomrule"}) {
    if (line.starts_with(start)) return true;
  }
  // "| - |" is a row with one codeword.
  const bool one_cell = line.starts_with("| ") && std::ranges::count(line, '|') == 2;
  size_t dashes = 0;
  while (!line.empty()) {
    const auto [code_point, size] = engine::first_utf8_character(line);
    const bool dash = line[0] == '-' || line[0] == '=' || is_box_drawing(code_point);
    if (!dash && !has_any(line.substr(0, 1), has_bars ? "|+: " : " ")) return false;
    dashes += dash ? 1 : 0;
    line.remove_prefix(size);
  }
  return dashes >= (!has_bars ? 7 : one_cell ? 3 : 1);
}

// What stands between the cells, or nothing.
std::string_view find_bar(std::span<const std::string_view> lines) {
  const auto most_lines = [&](const auto& test) {
    return 2 * std::ranges::count_if(lines, test) > std::ssize(lines);
  };
  const auto has = [](std::string_view line, auto part) { return line.find(part) != line.npos; };
  for (const std::string_view bar : {"|", "│", "┃", "║"}) {
    const auto framed = [&](auto line) {
      return line.starts_with(bar) && line.ends_with(bar) && line != bar;
    };
    const auto has_bar = [&](auto line) { return has(line, bar); };
    const auto ruled = [](auto line) { return line.size() > 4 && is_rule(line, true); };
    if (most_lines(framed)) return bar;
    if (std::ranges::any_of(lines, ruled) && std::ranges::count_if(lines, has_bar) > 1) return bar;
  }
  const auto has_ampersand = [&](auto line) { return has(line, " & "); };
  const auto is_latex_row = [&](auto line) { return has_ampersand(line) && has(line, "\\\\"); };
  return std::ranges::count_if(lines, has_ampersand) > 1 && std::ranges::any_of(lines, is_latex_row)
             ? "&"
             : "";
}

// Bold, code and mathematics.
std::string_view without_emphasis(std::string_view cell) {
  cell = trim(cell);
  for (const std::string_view mark : {"**", "__", "`", "$"}) {
    if (cell.size() > 2 * mark.size() && cell.starts_with(mark) && cell.ends_with(mark)) {
      cell = cell.substr(mark.size(), cell.size() - 2 * mark.size());
    }
  }
  return cell;
}

void append_quoted(std::string_view cell, std::string_view bar, std::string& text) {
  text += '"';
  for (size_t i = 0; i < cell.size(); ++i) {
    if (cell[i] == '"') text += '"';
    if (cell[i] != '\\' || !cell.substr(i + 1).starts_with(bar)) text += cell[i];
  }
  text += '"';
}

// With tabs between the cells.
void append_cells(std::string_view line, std::string_view bar, std::string& text) {
  if (bar == "&") {
    skip_prefix(line, "\\hline");
    line = line.substr(0, line.rfind("\\\\"));
  } else if (skip_prefix(line, bar) && line.ends_with(bar)) {
    line.remove_suffix(bar.size());
  }
  for (size_t start = 0;;) {
    size_t end = line.find(bar, start);
    while (end != line.npos && end > 0 && line[end - 1] == '\\') end = line.find(bar, end + 1);
    append_quoted(without_emphasis(line.substr(start, end - start)), bar, text);
    if (end == line.npos) return;
    text += '\t';
    start = end + bar.size();
  }
}

}  // namespace

char remove_drawing(std::string_view& text, ReadState& state) {
  const std::vector<std::string_view> sample = sample_lines(text);
  const std::string_view bar = find_bar(sample);
  const auto is_drawing = [&](std::string_view line) { return is_rule(line, !bar.empty()); };
  if (bar.empty() && std::ranges::none_of(sample, is_drawing)) return 0;
  // In a code of dots and dashes, any run of dashes is a codeword.
  const auto ends_in_digit = [](std::string_view line) { return is_digit(line.back()); };
  if (bar.empty() && state.kind == ValueKind::kCodeword &&
      std::ranges::none_of(sample, ends_in_digit))
    return 0;
  std::string plain;
  for (std::string_view rest = text; !rest.empty(); plain += '\n') {
    const std::string_view line = take_line(rest);
    if (is_drawing(trim(line))) continue;
    if (bar.empty() || line.starts_with("# ")) {
      plain += line;
    } else {
      append_cells(trim(line), bar, plain);
    }
  }
  text = state.keep(std::move(plain));
  return bar.empty() ? '\0' : '\t';
}

}  // namespace hufflane::design
