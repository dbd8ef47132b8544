#include "cli/huffcode/notation.h"

#include <algorithm>
#include <charconv>

#include "cli/huffcode/output.h"

namespace hufflane::huffcode {

std::string digits_text(std::span<const uint32_t> digits, uint32_t radix) {
  constexpr std::string_view kLetters = "0123456789abcdefghijklmnopqrstuvwxyz";
  if (radix <= kLargestLetterRadix) {
    std::string text(digits.size(), 0);
    std::ranges::transform(digits, text.begin(), [&](uint32_t digit) { return kLetters[digit]; });
    return text;
  }
  std::string text;
  for (const uint32_t digit : digits) text.append(text.empty() ? "" : ".") += std::to_string(digit);
  return text;
}

std::vector<uint32_t> parse_digits(std::string_view text, uint32_t radix) {
  const bool letters = radix <= kLargestLetterRadix;
  std::vector<uint32_t> digits;
  for (const std::string_view run : split_list(text)) {
    for (const std::string_view piece : letters ? characters(run) : split_list(run, ".")) {
      uint32_t digit = 0;
      const char* const end = piece.data() + piece.size();
      const auto result = std::from_chars(piece.data(), end, digit, letters ? 36 : 10);
      if (result.ec != std::errc() || result.ptr != end || digit >= radix) {
        throw design::Error(in_quotes(piece) + " is no digit in radix " + std::to_string(radix));
      }
      digits.push_back(digit);
    }
  }
  return digits;
}

std::string digit_unit(uint32_t radix) {
  return radix == 2 ? "bits" : "base-" + std::to_string(radix) + " digits";
}

std::vector<std::string_view> split_list(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (size_t at = 0; (at = text.find_first_not_of(separators, at)) != text.npos;) {
    pieces.push_back(text.substr(at, text.find_first_of(separators, at) - at));
    at += pieces.back().size();
  }
  return pieces;
}

std::vector<std::string_view> characters(std::string_view text) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    size_t size = 1;
    while (size < text.size() && (text[size] & 0xc0) == 0x80) ++size;
    pieces.push_back(text.substr(0, size));
    text.remove_prefix(size);
  }
  return pieces;
}

std::string kraft_text(const design::KraftSum& sum) {
  if (sum.exact.find('/') == std::string::npos) return sum.exact;
  const std::string rounded = short_number(sum.value);
  if (rounded != "1") return sum.exact + " = " + rounded;
  return sum.exact + (std::is_lt(sum.versus_one) ? ", just under 1" : ", just over 1");
}

void write_kraft_sum(JsonWriter& json, const design::KraftSum& sum) {
  json.number("kraft_sum", sum.value);
  json.text("kraft_sum_exact", sum.exact);
}

}  // namespace hufflane::huffcode
