#include "cli/huffcode/output.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <clocale>
#include <cstdio>
#include <cwchar>

#include "io/system/descriptor.h"
#include "io/system/paths.h"
#include "io/system/printable.h"

namespace hufflane::huffcode {
namespace {

std::string pending_output;

bool is_plain_ascii(std::string_view text) {
  return std::all_of(text.begin(), text.end(),
                     [](char c) { return c >= ' ' && c <= '~' && c != '\\'; });
}

// In columns of a terminal. Names are UTF-8 whatever the user's locale is.
size_t display_width(const std::string& text) {
  if (is_plain_ascii(text)) return text.size();
  [[maybe_unused]] static const char* const locale = std::setlocale(LC_CTYPE, "C.UTF-8");
  std::wstring wide(text.size(), 0);
  if (std::mbstowcs(wide.data(), text.c_str(), wide.size()) == SIZE_MAX) return text.size();
  const int width = wcswidth(wide.c_str(), wide.size());
  return width < 0 ? text.size() : width;
}

std::string format_number(double value, std::chars_format format, int precision) {
  std::array<char, 400> text;
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, format, precision).ptr};
}

}  // namespace

void print(std::string_view text) {
  pending_output += text;
  if (pending_output.size() >= size_t{1} << 16) flush_output();
}

void flush_output() {
  const Bytes bytes(reinterpret_cast<const uint8_t*>(pending_output.data()), pending_output.size());
  io::Descriptor::copy_of(STDOUT_FILENO).write(bytes, io::kStandardOutputName);
  pending_output.clear();
}

void print_diagnostic(std::string_view text) {
  std::fputs(std::string("huffcode: ").append(text).append("\n").c_str(), stderr);
}

void print_field(std::string_view label, std::string_view value) {
  std::string line(label);
  line.resize(std::max<size_t>(line.size() + 1, 21), ' ');
  print(line.append(value).append("\n"));
}

void print_table(const std::vector<Column>& columns, size_t rows,
                 const std::function<void(size_t, Cells&)>& fill) {
  Cells headings;
  std::vector<size_t> widths;
  for (const Column& column : columns) {
    headings.push_back(column.heading);
    widths.push_back(column.heading.size());
  }
  Cells cells(columns.size());
  for (size_t row = 0; row < rows; ++row) {
    fill(row, cells);
    for (size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].size() > widths[i]) widths[i] = std::max(widths[i], display_width(cells[i]));
    }
  }
  std::string line;
  const auto print_row = [&](const Cells& row) {
    line.clear();
    for (size_t i = 0; i < row.size(); ++i) {
      const size_t padding = widths[i] - display_width(row[i]);
      line.append(columns[i].numeric ? padding : 0, ' ').append(row[i]);
      line.append(columns[i].numeric ? 2 : padding + 2, ' ');
    }
    line.erase(line.find_last_not_of(' ') + 1);
    print(line += '\n');
  };
  print_row(headings);
  for (size_t row = 0; row < rows; ++row) {
    fill(row, cells);
    print_row(cells);
  }
}

std::string general_number(double value, int digits) {
  return format_number(value, std::chars_format::general, digits);
}

std::string fixed_number(double value, int places) {
  return format_number(value, std::chars_format::fixed, places);
}

std::string display_name(std::string_view name) {
  if (name.starts_with(' ') || name.ends_with(' ')) return in_quotes(name);
  return is_plain_ascii(name) ? std::string(name) : io::printable(name);
}

std::string in_quotes(std::string_view text) { return "'" + io::printable(text) + "'"; }

}  // namespace hufflane::huffcode
