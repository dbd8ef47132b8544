// A code as the user spelt it.
#pragma once

#include <hufflane/design/code.hpp>

#include <string>
#include <string_view>

namespace hufflane::huffcode {

// How the digits of a code are written.
class DigitSpelling {
 public:
  // As digits_text() writes them.
  explicit DigitSpelling(uint32_t radix = 2) : radix_(radix) {}
  // Digit i is characters[i].
  explicit DigitSpelling(std::vector<std::string> characters)
      : characters_(std::move(characters)) {}

  [[nodiscard]] std::string text(std::span<const uint32_t> digits) const;
  // Spaces and commas do not count. Throws design::Error for anything else that is no digit.
  [[nodiscard]] std::vector<uint32_t> parse(std::string_view text) const;

 private:
  uint32_t radix_ = 0;
  std::vector<std::string> characters_;
};

struct GivenCode {
  design::Code code;
  DigitSpelling spelling;
};

// Decimal digits stand for themselves. Any other characters are digits in order of appearance.
// `radix` is 0 if not given.
GivenCode parse_code(std::span<const std::string> codewords, uint32_t radix);

}  // namespace hufflane::huffcode
