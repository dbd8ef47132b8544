// How digits and lists are typed and shown.
#pragma once

#include <hufflane/design/check.hpp>

#include <string>
#include <string_view>

#include "cli/huffcode/json_writer.h"

namespace hufflane::huffcode {

// Up to this radix a digit is one of 0-9 and a-z. Beyond, digits are numbers with dots between.
inline constexpr uint32_t kLargestLetterRadix = 36;

std::string digits_text(std::span<const uint32_t> digits, uint32_t radix);

// Spaces and commas do not count. Throws design::Error for anything else that is no digit.
std::vector<uint32_t> parse_digits(std::string_view text, uint32_t radix);

// "bits" or "base-3 digits"
std::string digit_unit(uint32_t radix);

// The pieces between `separators`, without the empty ones.
std::vector<std::string_view> split_list(std::string_view text,
                                         std::string_view separators = ", \t\r\n");

// Of UTF-8 text.
std::vector<std::string_view> characters(std::string_view text);

// As "7/8 = 0.875".
std::string kraft_text(const design::KraftSum& sum);
void write_kraft_sum(JsonWriter& json, const design::KraftSum& sum);

}  // namespace hufflane::huffcode
