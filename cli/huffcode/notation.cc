#include "cli/huffcode/notation.h"

#include <algorithm>
#include <charconv>

#include "cli/huffcode/output.h"
#include "design/reading/text.h"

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
  for (const std::string_view run : design::split_at(text, kListSeparators)) {
    for (const std::string_view piece :
         letters ? design::characters(run) : design::split_at(run, ".")) {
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

std::string list_excerpt(size_t size, const std::function<std::string(size_t)>& item,
                         std::string_view separator) {
  constexpr size_t kShownItems = 10;
  std::string text;
  for (size_t i = 0; i < std::min(size, kShownItems); ++i)
    text.append(i == 0 ? "" : separator) += item(i);
  if (size > kShownItems) text += " and " + std::to_string(size - kShownItems) + " more";
  return text;
}

std::string kraft_text(const design::KraftSum& sum) {
  if (sum.exact.find('/') == std::string::npos) return sum.exact;
  const std::string rounded = short_number(sum.value);
  if (rounded != "1") return sum.exact + " = " + rounded;
  return sum.exact + (std::is_lt(sum.versus_one) ? ", just under 1" : ", just over 1");
}

}  // namespace hufflane::huffcode
