// How digits and lists are typed and shown.
#pragma once

#include <hufflane/design/check.hpp>

#include <functional>
#include <string>
#include <string_view>

namespace hufflane::huffcode {

// Up to this radix a digit is one of 0-9 and a-z. Beyond, digits are numbers with dots between.
inline constexpr uint32_t kLargestLetterRadix = 36;

// What may stand between the symbols or the digits of a message.
inline constexpr std::string_view kListSeparators = ", \t\r\n";

std::string digits_text(std::span<const uint32_t> digits, uint32_t radix);

// Spaces and commas do not count. Throws design::Error for anything else that is no digit.
std::vector<uint32_t> parse_digits(std::string_view text, uint32_t radix);

// "bits" or "base-3 digits"
std::string digit_unit(uint32_t radix);

// The first few of `size` items, each from item(i), and then how many more there are.
std::string list_excerpt(size_t size, const std::function<std::string(size_t)>& item,
                         std::string_view separator = " ");

// As "7/8 = 0.875".
std::string kraft_text(const design::KraftSum& sum);

}  // namespace hufflane::huffcode
