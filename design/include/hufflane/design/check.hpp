// The properties of a given code. Empty codewords and lengths of 0 take no part.
#ifndef HUFFLANE_DESIGN_CHECK_HPP_
#define HUFFLANE_DESIGN_CHECK_HPP_

#include <hufflane/design/code.hpp>

#include <compare>
#include <optional>
#include <string>

namespace hufflane::design {

// The sum of radix^-length over a code.
struct KraftSum {
  std::string exact;  // in lowest terms, as "7/8" or "1"
  double value = 0;   // rounded
  std::strong_ordering versus_one = std::strong_ordering::less;
};

// Throws Error for a radix under 2, or a length that stands for more than 2^16 bits.
[[nodiscard]] HFL_API KraftSum kraft_sum(std::span<const uint32_t> lengths, uint32_t radix = 2);
[[nodiscard]] HFL_API KraftSum kraft_sum(const Code& code);

// The canonical prefix code with these lengths. Throws Error if their Kraft sum exceeds 1, so that
// there is none; as kraft_sum() does; or if they total more than 2^28.
[[nodiscard]] HFL_API Code code_from_lengths(std::span<const uint32_t> lengths, uint32_t radix = 2);

// The codeword of `shorter` begins, or equals, that of `longer`.
struct PrefixPair {
  size_t shorter = 0;
  size_t longer = 0;
};

// Nothing for a prefix code.
[[nodiscard]] HFL_API std::optional<PrefixPair> find_prefix(const Code& code);

// Two different messages that encode to the same digits.
struct Ambiguity {
  std::vector<size_t> one;
  std::vector<size_t> other;
};

// The test of Sardinas and Patterson. Returns an ambiguity with the fewest digits, or nothing for a
// uniquely decodable code.
[[nodiscard]] HFL_API std::optional<Ambiguity> find_ambiguity(const Code& code);

}  // namespace hufflane::design

#endif  // HUFFLANE_DESIGN_CHECK_HPP_
