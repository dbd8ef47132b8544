// Kraft's inequality: the exact sum, and the code that it promises.
#include <hufflane/design/check.hpp>

#include <algorithm>
#include <bit>
#include <numeric>

#include "design/codes/codeword.h"
#include "design/codes/distribution.h"

namespace hufflane::design {
namespace {

// The work grows with the square of this.
constexpr uint64_t kMaxCodewordBits = uint64_t{1} << 16;

// A natural number of any size. The sum needs nothing but small factors and divisors.
class BigUnsigned {
 public:
  explicit BigUnsigned(uint64_t value) { multiply_add(1, value); }

  void multiply_add(uint32_t factor, uint64_t carry) {
    for (uint32_t& limb : limbs_) {
      carry += uint64_t{limb} * factor;
      limb = static_cast<uint32_t>(carry % kBase);
      carry /= kBase;
    }
    for (; carry != 0; carry /= kBase) limbs_.push_back(static_cast<uint32_t>(carry % kBase));
  }

  // Returns the remainder.
  uint32_t divide(uint32_t divisor) {
    uint64_t rest = 0;
    for (size_t i = limbs_.size(); i-- > 0;) {
      rest = rest * kBase + limbs_[i];
      limbs_[i] = static_cast<uint32_t>(rest / divisor);
      rest %= divisor;
    }
    while (!limbs_.empty() && limbs_.back() == 0) limbs_.pop_back();
    return static_cast<uint32_t>(rest);
  }

  [[nodiscard]] uint32_t modulo(uint32_t divisor) const {
    return BigUnsigned(*this).divide(divisor);
  }

  [[nodiscard]] std::string decimal() const {
    if (limbs_.empty()) return "0";
    std::string text = std::to_string(limbs_.back());
    for (size_t i = limbs_.size() - 1; i-- > 0;)
      text += std::to_string(kBase + limbs_[i]).substr(1);
    return text;
  }

 private:
  static constexpr uint64_t kBase = 1'000'000'000;
  std::vector<uint32_t> limbs_;  // least significant first, with no leading zero
};

void check_length(size_t length, uint32_t radix) {
  check_radix(radix);
  const uint64_t longest = kMaxCodewordBits / std::bit_width(radix - 1);
  if (length > longest) {
    throw Error("a length of " + std::to_string(length) + " exceeds the limit of " +
                std::to_string(longest));
  }
}

}  // namespace

KraftSum kraft_sum(std::span<const uint32_t> lengths, uint32_t radix) {
  const size_t longest = lengths.empty() ? 0 : std::ranges::max(lengths);
  check_length(longest, radix);
  std::vector<uint64_t> counts(longest + 1);
  for (const uint32_t length : lengths) ++counts[length];

  KraftSum sum;
  BigUnsigned numerator(0);
  BigUnsigned denominator(1);
  for (size_t length = 1; length <= longest; ++length) {
    numerator.multiply_add(radix, counts[length]);
    denominator.multiply_add(radix, 0);
    sum.value = (sum.value + static_cast<double>(counts[longest + 1 - length])) / radix;
  }
  // Every common factor divides a power of the radix.
  for (uint32_t factor = 1;;) {
    factor = std::gcd(radix, std::gcd(numerator.modulo(radix), denominator.modulo(radix)));
    if (factor == 1) break;
    numerator.divide(factor);
    denominator.divide(factor);
  }
  const std::string above = numerator.decimal();
  const std::string below = denominator.decimal();
  sum.exact = below == "1" ? above : above + "/" + below;
  sum.versus_one = above.size() != below.size() ? above.size() <=> below.size() : above <=> below;
  return sum;
}

KraftSum kraft_sum(const Code& code) {
  std::vector<uint32_t> lengths;
  lengths.reserve(code.codewords.size());
  for (const Codeword& word : code.codewords) lengths.push_back(static_cast<uint32_t>(word.size()));
  return kraft_sum(lengths, code.radix);
}

Code code_from_lengths(std::span<const uint32_t> lengths, uint32_t radix) {
  if (const KraftSum sum = kraft_sum(lengths, radix); std::is_gt(sum.versus_one)) {
    throw Error("no prefix code has these lengths: their Kraft sum, " + sum.exact + ", exceeds 1");
  }
  check_total_digits(lengths);
  std::vector<size_t> order(lengths.size());
  std::iota(order.begin(), order.end(), size_t{0});
  std::ranges::stable_sort(order, {}, [&](size_t symbol) { return lengths[symbol]; });

  Code code{radix, std::vector<Codeword>(lengths.size())};
  Codeword next;
  for (const size_t symbol : order) {
    next.resize(lengths[symbol]);
    code.codewords[symbol] = next;
    increment(next, radix);
  }
  return code;
}

}  // namespace hufflane::design
