#include "design/reading/numbers.h"

#include <hufflane/design/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace hufflane::design {
namespace {

constexpr char other_mark(char decimal) { return decimal == '.' ? ',' : '.'; }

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

// Takes "e-5" and the like. The result saturates far beyond the range of a double.
std::optional<int64_t> parse_exponent(std::string_view text) {
  if (text.empty()) return 0;
  if (!skip_prefix(text, "e") && !skip_prefix(text, "E")) return std::nullopt;
  const bool negative = skip_prefix(text, "-");
  if (!negative) skip_prefix(text, "+");
  if (!is_digits(text)) return std::nullopt;
  int64_t exponent = 0;
  for (const char digit : text)
    exponent = std::min(exponent * 10 + (digit - '0'), int64_t{1} << 40);
  return negative ? -exponent : exponent;
}

// The double nearest to the digits of `whole` and `fraction` together, times 10^exponent.
double round_to_double(std::string_view whole, std::string_view fraction, int64_t exponent) {
  // Doubles hold 15 digits and the powers of ten up to 10^22 exactly, so one division rounds once.
  if (whole.size() + fraction.size() <= 15 && exponent <= 0 && exponent >= -22) {
    int64_t digits = 0;
    for (const char digit : whole) digits = digits * 10 + (digit - '0');
    for (const char digit : fraction) digits = digits * 10 + (digit - '0');
    double power = 1;
    for (; exponent < 0; ++exponent) power *= 10;
    return static_cast<double>(digits) / power;
  }
  // The locale decides only which decimal mark strtod expects, and this spelling has none.
  std::string spelling = std::string(whole).append(fraction);
  if (spelling.find_first_not_of('0') == spelling.npos) return 0;
  spelling.append("e").append(std::to_string(exponent));
  const double value = std::strtod(spelling.c_str(), nullptr);
  return value == 0 ? HUGE_VAL : value;
}

// As C spells it, but with no sign, "inf" or "nan". Infinite if too large or too small.
std::optional<double> parse_plain(std::string_view text) {
  const std::string_view whole = take_digits(text);
  const std::string_view fraction = skip_prefix(text, ".") ? take_digits(text) : "";
  if (whole.empty() && fraction.empty()) return std::nullopt;
  const std::optional<int64_t> exponent = parse_exponent(text);
  if (!exponent) return std::nullopt;
  return round_to_double(whole, fraction, *exponent - std::ssize(fraction));
}

// The C spelling of a number with grouped digits or a decimal comma; empty if the groups are wrong.
std::string c_spelling(std::string_view text, char decimal) {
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
  return parse_plain(c_spelling(trim(text), decimal));
}

std::optional<double> parse_percentage(std::string_view text, char decimal) {
  // An exponent rounds once, so that 12.3% is the same double as 0.123.
  const std::string plain = c_spelling(trim(text), decimal);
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

// One character, as word processors put in for a typed 1/2.
std::optional<double> parse_fraction_sign(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, double>, 9> kSigns = {{{"½", 1. / 2},
                                                                          {"⅓", 1. / 3},
                                                                          {"⅔", 2. / 3},
                                                                          {"¼", 1. / 4},
                                                                          {"¾", 3. / 4},
                                                                          {"⅛", 1. / 8},
                                                                          {"⅜", 3. / 8},
                                                                          {"⅝", 5. / 8},
                                                                          {"⅞", 7. / 8}}};
  for (const auto& [sign, value] : kSigns) {
    if (text == sign) return value;
  }
  return std::nullopt;
}

std::optional<double> parse_magnitude(std::string_view text, char decimal) {
  if (text.empty()) return std::nullopt;
  if (!is_digit(text[0]) && text[0] != decimal && text[0] != ' ') return parse_fraction_sign(text);
  if (text.ends_with('%')) return parse_percentage(text.substr(0, text.size() - 1), decimal);
  const size_t slash = text.find('/');
  if (slash == text.npos) return parse_decimal(text, decimal);
  return parse_fraction(text.substr(0, slash), text.substr(slash + 1), decimal);
}

char detect_decimal_mark(std::span<const ValueCell> cells, bool comma_likely, Notes& notes) {
  // Such as 1,234, which is a number with either mark.
  const ValueCell* doubtful = nullptr;
  bool all_alike = true;
  for (const ValueCell& cell : cells) {
    if (std::ranges::none_of(cell.text, [](char c) { return c == '.' || c == ','; })) {
      all_alike = false;
      continue;
    }
    const bool by_point = parse_number(cell.text, '.').has_value();
    const bool by_comma = parse_number(cell.text, ',').has_value();
    if (by_point != by_comma) return by_point ? '.' : ',';
    if (by_point && doubtful == nullptr) doubtful = &cell;
    all_alike &= !by_point || has_any(cell.text, ",") == has_any(doubtful->text, ",");
  }
  if (doubtful == nullptr) return '.';
  const std::string subject = at_line(doubtful->line) + quote_excerpt(doubtful->text);
  // Then both readings give the same proportions, and so the same code.
  if (all_alike) {
    const char mark = has_any(doubtful->text, ",") ? ',' : '.';
    if (mark == ',' || comma_likely) {
      notes.push_back(subject +
                      " is read as a decimal; if it holds thousands, set the decimal option");
    }
    return mark;
  }
  if (comma_likely) {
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
  const std::string subject = "the weight " + quote_excerpt(text);
  if (value && *value < 0) throw Error(subject + " is negative");
  if (value) throw Error(subject + " is out of range, or divides by zero");
  if (!is_number(text)) throw Error(subject + " is not a number");
  throw Error(subject + " is not a number with '" + decimal + "' as the decimal mark");
}

std::vector<double> parse_weight_cells(std::span<const ValueCell> cells, char decimal,
                                       bool comma_likely, Notes& notes) {
  if (decimal == 0) decimal = detect_decimal_mark(cells, comma_likely, notes);
  std::vector<double> weights;
  weights.reserve(cells.size());
  try {
    for (const ValueCell& cell : cells) weights.push_back(parse_weight(cell.text, decimal));
  } catch (const Error& error) {
    throw Error(at_line(cells[weights.size()].line) + error.what());
  }
  return weights;
}

}  // namespace hufflane::design
