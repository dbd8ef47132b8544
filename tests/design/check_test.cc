#include <gtest/gtest.h>
#include <hufflane/design/check.hpp>

#include <random>

#include "tests/design/expect_error.h"

namespace hufflane::design {
namespace {

Code binary_code(std::initializer_list<std::string_view> words) {
  Code code;
  for (const std::string_view word : words) {
    code.codewords.emplace_back();
    for (const char digit : word) code.codewords.back().push_back(digit - '0');
  }
  return code;
}

// The length of the witness, which must have two readings; 0 if the code is uniquely decodable.
size_t witness_length(const Code& code) {
  const std::optional<Ambiguity> found = find_ambiguity(code);
  if (!found) return 0;
  EXPECT_NE(found->one, found->other);
  EXPECT_EQ(encode(code, found->one), encode(code, found->other));
  return encode(code, found->one).size();
}

// Counts the readings of every string of up to `longest` bits. 0 if none has two.
size_t shortest_ambiguous_string(const Code& code, size_t longest) {
  std::vector<std::vector<int>> readings = {{1}};
  for (size_t length = 1; length <= longest; ++length) {
    readings.emplace_back(size_t{1} << length);
    for (const Codeword& word : code.codewords) {
      if (word.size() > length) continue;
      const std::vector<int>& shorter = readings[length - word.size()];
      for (size_t start = 0; start < shorter.size(); ++start) {
        size_t string = start;
        for (const uint32_t digit : word) string = 2 * string + digit;
        if ((readings[length][string] += shorter[start]) > 1) return length;
      }
    }
  }
  return 0;
}

TEST(PublishedCheck, UniquelyDecodableButNoPrefixCode) {
  const Code code = binary_code({"0", "01", "011", "111"});
  EXPECT_EQ(kraft_sum(code).exact, "1");
  ASSERT_TRUE(find_prefix(code));
  EXPECT_EQ(find_prefix(code)->shorter, 0U);
  EXPECT_EQ(find_prefix(code)->longer, 1U);
  EXPECT_FALSE(find_ambiguity(code));
}

TEST(PublishedCheck, NotUniquelyDecodable) {
  EXPECT_EQ(witness_length(binary_code({"0", "01", "11", "111"})), 4U);
  EXPECT_EQ(witness_length(binary_code({"0", "01", "110", "111"})), 5U);
  EXPECT_EQ(witness_length(binary_code({"1", "10", "110", "111"})), 3U);
}

TEST(Check, FindsTheShortestAmbiguityThatASearchOfAllStringsDoes) {
  constexpr size_t kLongest = 11;
  std::mt19937 random(4);
  int ambiguous = 0;
  for (int round = 0; round < 1000; ++round) {
    Code code{2, std::vector<Codeword>(2 + random() % 4)};
    for (Codeword& word : code.codewords) {
      word.resize(1 + random() % 5);
      for (uint32_t& digit : word) digit = random() % 2;
    }
    const size_t length = witness_length(code);
    ASSERT_EQ(length <= kLongest ? length : 0, shortest_ambiguous_string(code, kLongest)) << round;
    ambiguous += length != 0 ? 1 : 0;
  }
  EXPECT_GT(ambiguous, 200);
  EXPECT_LT(ambiguous, 800);
}

TEST(Check, KraftSumsAreExact) {
  using List = std::vector<uint32_t>;
  EXPECT_EQ(kraft_sum(List{1, 2, 3}).exact, "7/8");
  EXPECT_EQ(kraft_sum(List{1, 2, 3}).value, 0.875);
  EXPECT_EQ(kraft_sum(List{1, 1, 2, 2, 2}, 6).exact, "5/12");
  EXPECT_EQ(kraft_sum(List{}).exact, "0");
  const KraftSum just_over = kraft_sum(List{1, 1, 100});
  EXPECT_EQ(just_over.exact, "1267650600228229401496703205377/1267650600228229401496703205376");
  EXPECT_TRUE(std::is_gt(just_over.versus_one));
  EXPECT_TRUE(std::is_eq(kraft_sum(List{1, 1, 1}, 3).versus_one));
  EXPECT_ERROR(kraft_sum(List{UINT32_MAX}), "exceeds the limit");
}

TEST(Check, LengthsGiveACodeOrTheReasonWhyNot) {
  using List = std::vector<uint32_t>;
  EXPECT_EQ(code_from_lengths(List{3, 1, 0, 3, 2}).codewords,
            binary_code({"110", "0", "", "111", "10"}).codewords);
  EXPECT_EQ(code_from_lengths(List{1, 1, 2, 2}, 3).codewords,
            (std::vector<Codeword>{{0}, {1}, {2, 0}, {2, 1}}));
  EXPECT_ERROR(code_from_lengths(List{1, 2, 2, 3}), "9/8, exceeds 1");
}

}  // namespace
}  // namespace hufflane::design
