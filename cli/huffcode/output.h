// Text for people: results on standard output, and messages on standard error.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hufflane::huffcode {

// Buffered. Both throw io::Failure if the output cannot be written.
void print(std::string_view text);
void flush_output();

// "huffcode: text" on standard error.
void print_diagnostic(std::string_view text);

// A line of a summary, with the value in a column of its own.
void print_field(std::string_view label, std::string_view value);

struct Column {
  std::string heading;
  bool numeric = false;  // aligned to the right
};
using Cells = std::vector<std::string>;

// Calls fill(row, cells) for each row twice, to measure and to print, so that no row is kept.
void print_table(const std::vector<Column>& columns, size_t rows,
                 const std::function<void(size_t, Cells&)>& fill);

// With at most `digits` significant digits.
std::string general_number(double value, int digits);
inline std::string short_number(double value) { return general_number(value, 6); }
// With `places` decimals.
std::string fixed_number(double value, int places);

// A symbol's name, safe for a terminal. It is in quotes if it begins or ends with a space.
std::string display_name(std::string_view name);
std::string in_quotes(std::string_view text);

}  // namespace hufflane::huffcode
