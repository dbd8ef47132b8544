#include "design/reading/numbers.h"

#include <hufflane/design/error.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace hufflane::design {
namespace {

constexpr char other_mark(char decimal) { return decimal == '.' ? ',' : '.'; }

bool skip_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::ranges::find_if_not(text, is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

bool skip_group_mark(std::string_view& text, char decimal) {
  for (const char* mark : {decimal == '.' ? "," : ".", " ", "'", "\u00a0", "\u202f", "\u2019"}) {
    if (skip_prefix(text, mark)) return true;
  }
  return false;
}

// As C spells it, but with no sign, "inf" or "nan".
std::optional<double> parse_plain(std::string_view text) {
  if (text.empty() || !(is_digit(text[0]) || text[0] == '.')) return std::nullopt;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size()) return std::nullopt;
  return error == std::errc() ? value : HUGE_VAL;
}

// The C spelling of a number with grouped digits or a decimal comma; empty if the groups are wrong.
std::string respell(std::string_view text, char decimal) {
  std::string plain(take_digits(text));
  const bool may_group = !plain.empty() && plain.size() <= 3 && plain[0] != '0';
  size_t last_group = 3;
  while (may_group && skip_group_mark(text, decimal)) {
    // India groups by two, all but the last three digits.
    const std::string_view group = take_digits(text);
    last_group = group.size();
    if (last_group != 2 && last_group != 3) return "";
    plain += group;
  }
  if (last_group != 3 || text.starts_with(other_mark(decimal))) return "";
  if (skip_prefix(text, {&decimal, 1})) plain += '.';
  return plain.append(text);
}

std::optional<double> parse_decimal(std::string_view text, char decimal) {
  return parse_plain(respell(trim(text), decimal));
}

std::optional<double> parse_percentage(std::string_view text, char decimal) {
  // An exponent rounds once, so that 12.3% is the same double as 0.123.
  const std::string plain = respell(trim(text), decimal);
  if (const std::optional<double> value = parse_plain(plain + "e-2")) return value;
  const std::optional<double> value = parse_plain(plain);
  return value ? std::optional(*value / 100) : std::nullopt;
}

// Spreadsheets write three halves as "1 1/2".
std::optional<double> parse_fraction(std::string_view top, std::string_view bottom, char decimal) {
  top = trim(top);
  const size_t space = top.find(' ');
  const auto whole = space == top.npos ? 0.0 : parse_decimal(top.substr(0, space), decimal);
  const auto numerator = parse_decimal(top.substr(space + 1), decimal);
  const auto denominator = parse_decimal(bottom, decimal);
  if (!whole || !numerator || !denominator) return std::nullopt;
  if (*denominator == 0 || std::isinf(*denominator)) return HUGE_VAL;
  return (*whole * *denominator + *numerator) / *denominator;
}

std::optional<double> parse_magnitude(std::string_view text, char decimal) {
  if (text.ends_with('%')) return parse_percentage(text.substr(0, text.size() - 1), decimal);
  const size_t slash = text.find('/');
  if (slash == text.npos) return parse_decimal(text, decimal);
  return parse_fraction(text.substr(0, slash), text.substr(slash + 1), decimal);
}

char detect_decimal_mark(std::span<const WeightCell> cells, char delimiter, Notes& notes) {
  // Such as 1,234, which is a number with either mark.
  const WeightCell* doubtful = nullptr;
  bool some_unmarked = false;
  for (const WeightCell& cell : cells) {
    if (std::ranges::none_of(cell.text, [](char c) { return c == '.' || c == ','; })) {
      some_unmarked = true;
      continue;
    }
    const bool by_point = parse_number(cell.text, '.').has_value();
    const bool by_comma = parse_number(cell.text, ',').has_value();
    if (by_point != by_comma) return by_point ? '.' : ',';
    if (by_point && doubtful == nullptr) doubtful = &cell;
  }
  if (doubtful == nullptr) return '.';
  // If all are alike, both readings give the same proportions.
  if (!some_unmarked) return doubtful->text.find(',') != std::string::npos ? ',' : '.';
  const std::string subject = at_line(doubtful->line) + cite(doubtful->text);
  if (delimiter == ';') {
    throw Error(subject + " may hold decimals or thousands; set the decimal option to '.' or ','");
  }
  notes.push_back(subject +
                  " is read with '.' as the decimal mark; if it is ',', set the decimal "
                  "option");
  return '.';
}

}  // namespace

std::optional<double> parse_number(std::string_view text, char decimal) {
  if (decimal == '.') {
    if (const std::optional<double> value = parse_plain(text)) return value;
  }
  text = trim(text);
  // The two ways to keep a spreadsheet from taking 1/4 for a date.
  if (text.size() > 2 && text.ends_with('"') && skip_prefix(text, "=\"")) text.remove_suffix(1);
  skip_prefix(text, "'");

  bool negative = skip_prefix(text, "-") || skip_prefix(text, "\u2212");
  if (!negative && text.ends_with(')') && skip_prefix(text, "(")) {
    text.remove_suffix(1);
    negative = true;
  }
  if (!negative) skip_prefix(text, "+");
  const std::optional<double> value = parse_magnitude(text, decimal);
  return value && negative && *value != 0 ? -*value : value;
}

double parse_weight(std::string_view text, char decimal) {
  const std::optional<double> value = parse_number(text, decimal);
  if (value && *value >= 0 && std::isfinite(*value)) return *value;
  if (trim(text).empty()) throw Error("a weight is missing");
  const std::string subject = "the weight " + cite(text);
  if (value && *value < 0) throw Error(subject + " is negative");
  if (value) throw Error(subject + " is out of range, or divides by zero");
  if (!is_number(text)) throw Error(subject + " is not a number");
  throw Error(subject + " is not a number with '" + decimal + "' as the decimal mark");
}

std::vector<double> parse_weight_cells(std::span<const WeightCell> cells, char decimal,
                                       char delimiter, Notes& notes) {
  if (decimal == 0) decimal = detect_decimal_mark(cells, delimiter, notes);
  std::vector<double> weights;
  weights.reserve(cells.size());
  try {
    for (const WeightCell& cell : cells) weights.push_back(parse_weight(cell.text, decimal));
  } catch (const Error& error) {
    throw Error(at_line(cells[weights.size()].line) + error.what());
  }
  return weights;
}

}  // namespace hufflane::design
