#include <gtest/gtest.h>
#include <hufflane/design/check.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "tests/design/expect_error.h"

namespace hufflane::design {
namespace {

using Weights = std::vector<double>;
using Lengths = std::vector<uint32_t>;

Lengths lengths_of(const Code& code) {
  Lengths lengths;
  for (const Codeword& word : code.codewords) lengths.push_back(static_cast<uint32_t>(word.size()));
  return lengths;
}

Measures measures_of(const Weights& weights, const CodeOptions& options = {}) {
  const Code code = build_code(weights, options);
  EXPECT_FALSE(find_prefix(code));
  return measure(code, weights);
}

// The least sum of weight times length, and then of weight times squared length, over every list
// of lengths that Kraft's inequality allows. The weights are whole and descending.
std::pair<double, double> least_cost(std::span<const double> weights, uint32_t radix,
                                     uint32_t length, uint32_t longest, uint64_t free_words) {
  if (weights.empty()) return {0, 0};
  std::pair best(HUGE_VAL, HUGE_VAL);
  for (; length <= longest && free_words != 0; ++length, free_words *= radix) {
    const auto [sum, squares] =
        least_cost(weights.subspan(1), radix, length, longest, free_words - 1);
    best = std::min(best, {sum + weights[0] * length, squares + weights[0] * length * length});
  }
  return best;
}

std::pair<double, double> cost_of(const Code& code, const Weights& weights) {
  std::pair cost(0.0, 0.0);
  for (size_t i = 0; i < weights.size(); ++i) {
    const auto length = static_cast<double>(code.codewords[i].size());
    cost = {cost.first + weights[i] * length, cost.second + weights[i] * length * length};
  }
  return cost;
}

Weights descending_weights(std::mt19937& random, size_t count, uint32_t largest) {
  Weights weights(count);
  for (double& weight : weights) weight = static_cast<double>(1 + random() % largest);
  std::ranges::sort(weights, std::greater{});
  return weights;
}

TEST(PublishedCode, HuffmansTableII) {
  const Weights weights = {.20, .18, .10, .10, .10, .06, .06, .04, .04, .04, .04, .03, .01};
  EXPECT_NEAR(measures_of(weights).average_length, 3.42, 1e-12);
}

TEST(PublishedCode, HuffmansTableIII) {
  const Weights weights = {.22, .20, .18, .15, .10, .08, .05, .02};
  EXPECT_EQ(lengths_of(build_code(weights, {.radix = 4})), (Lengths{1, 1, 1, 2, 2, 2, 3, 3}));
  EXPECT_NEAR(measures_of(weights, {.radix = 4}).average_length, 1.47, 1e-12);
  EXPECT_EQ(huffman_merges(weights, 4).front().items.size(), 2U);
}

TEST(PublishedCode, NineSymbolsAndTheirEntropy) {
  const Measures measures = measures_of({.16, .04, .04, .16, .23, .07, .06, .09, .15});
  EXPECT_NEAR(measures.average_length, 2.98, 1e-12);
  EXPECT_NEAR(measures.entropy, 2.9405, 5e-5);
}

TEST(PublishedCode, ShannonFanoAndHuffmanDiffer) {
  const Weights weights = {.4, .15, .15, .15, .15};
  EXPECT_NEAR(measures_of(weights, {Method::kShannon}).average_length, 2.6, 1e-12);
  EXPECT_NEAR(measures_of(weights, {Method::kFano}).average_length, 2.3, 1e-12);
  EXPECT_NEAR(measures_of(weights).average_length, 2.2, 1e-12);
}

TEST(PublishedCode, PairsGain) {
  const Weights even = {.5, .35, .15};
  EXPECT_NEAR(measures_of(even).average_length, 1.5, 1e-12);
  EXPECT_NEAR(measures_of(extend(even, 2)).average_length / 2, 1.46375, 1e-12);
  const Weights skewed = {.8, .02, .18};
  EXPECT_NEAR(measures_of(skewed).average_length, 1.2, 1e-12);
  EXPECT_NEAR(measures_of(extend(skewed, 2)).average_length / 2, 0.8614, 1e-12);
}

TEST(Code, HuffmanHasTheLeastAverageAndThenTheLeastVariance) {
  std::mt19937 random(1);
  for (int round = 0; round < 600; ++round) {
    const auto radix = static_cast<uint32_t>(2 + random() % 4);
    const Weights weights = descending_weights(random, 2 + random() % 7, round % 2 != 0 ? 4 : 50);
    const auto best = least_cost(weights, radix, 1, 7, radix);
    // Tenths and forty-fifths are not exact as doubles, and must tie all the same.
    for (const double scale : {1, 10, 45}) {
      Weights scaled = weights;
      for (double& weight : scaled) weight /= scale;
      const Code code = build_code(scaled, {.radix = radix});
      ASSERT_EQ(cost_of(code, weights), best) << "round " << round << ", scale " << scale;
      ASSERT_FALSE(find_prefix(code));
    }
  }
}

TEST(Code, LimitedCodesAreTheBestWithinTheLimit) {
  std::mt19937 random(2);
  for (int round = 0; round < 300; ++round) {
    Weights weights = descending_weights(random, 2 + random() % 7, 9);
    for (double& weight : weights) weight = std::exp2(weight);
    const auto limit = static_cast<uint32_t>(3 + random() % 3);
    const Code code = build_code(weights, {.max_length = limit});
    ASSERT_EQ(cost_of(code, weights).first, least_cost(weights, 2, 1, limit, 2).first);
    ASSERT_LE(std::ranges::max(lengths_of(code)), limit);
    ASSERT_FALSE(find_prefix(code));
  }
}

TEST(Code, ShannonsCodewordsAreDigitsOfTheCumulativeProbability) {
  EXPECT_EQ(build_code(Weights{.15, .4, .15, .15, .15}, {Method::kShannon}).codewords,
            (std::vector<Codeword>{{0, 1, 1}, {0, 0}, {1, 0, 0}, {1, 0, 1}, {1, 1, 0}}));
  const Weights ninths = {1. / 3, 1. / 3, 1. / 9, 1. / 9, 1. / 9};
  EXPECT_EQ(lengths_of(build_code(ninths, {Method::kShannon, 3})), (Lengths{1, 1, 2, 2, 2}));
}

TEST(Code, EveryMethodCarriesMessagesInAnyRadix) {
  std::mt19937 random(3);
  for (const Method method : {Method::kHuffman, Method::kShannon, Method::kFano}) {
    for (const uint32_t radix : {2U, 3U, 10U, 37U, 1000U, UINT32_MAX}) {
      Weights weights(2 + random() % 200);
      for (double& weight : weights) weight = std::exp(static_cast<double>(random() % 4000) / -100);
      const Code code = build_code(weights, {method, radix});
      std::vector<size_t> message(300);
      for (size_t& symbol : message) symbol = random() % weights.size();
      const std::vector<uint32_t> digits = encode(code, message);
      EXPECT_LT(std::ranges::max(digits), radix);
      EXPECT_EQ(decode(code, digits), message);
      const Measures measures = measure(code, weights);
      EXPECT_GE(measures.average_length, measures.entropy);
      EXPECT_LT(measures.average_length, measures.entropy + 1);
    }
  }
}

TEST(Code, MergesSpellTheCodewords) {
  const Weights weights = {5, 1, 0, 9, 2, 2, 7};
  const std::vector<Merge> merges = huffman_merges(weights, 3);
  ASSERT_EQ(merges.size(), 3U);
  EXPECT_DOUBLE_EQ(merges[0].probability, 3. / 26);
  std::vector<Codeword> paths(weights.size() + merges.size());
  for (size_t i = merges.size(); i-- > 0;) {
    for (uint32_t digit = 0; digit < merges[i].items.size(); ++digit) {
      (paths[merges[i].items[digit]] = paths[weights.size() + i]).push_back(digit);
    }
  }
  paths.resize(weights.size());
  EXPECT_EQ(paths, build_code(weights, {.radix = 3}).codewords);
}

TEST(Code, ZeroWeightsAndLoneSymbolsWork) {
  for (const Method method : {Method::kHuffman, Method::kShannon, Method::kFano}) {
    EXPECT_EQ(lengths_of(build_code(Weights{1, 0, 1}, {method})), (Lengths{1, 0, 1}));
    EXPECT_EQ(lengths_of(build_code(Weights{0, 7}, {method})), (Lengths{0, 1}));
  }
  EXPECT_EQ(measures_of({7}).entropy, 0);
  EXPECT_TRUE(huffman_merges(Weights{7}).empty());
  EXPECT_EQ(extend(Weights{2, 0}, 2), (Weights{4, 0, 0, 0}));
}

TEST(Code, DeepAndWideTreesWork) {
  Weights halves(900);
  for (size_t i = 0; i < halves.size(); ++i) halves[i] = std::ldexp(1, -static_cast<int>(i));
  EXPECT_EQ(build_code(halves).codewords.back().size(), 899U);
  EXPECT_FALSE(find_prefix(build_code(halves, {Method::kShannon})));
  Weights many(50'000);
  std::iota(many.begin(), many.end(), 1);
  EXPECT_EQ(kraft_sum(build_code(many)).exact, "1");
  EXPECT_EQ(std::ranges::max(lengths_of(build_code(many, {.max_length = 16}))), 16U);
}

TEST(Code, ErrorsNameTheCause) {
  const Weights three = {1, 1, 2};
  EXPECT_ERROR(build_code(Weights{}), "no weights");
  EXPECT_ERROR(build_code(Weights{1, -1}), "weight 2 is negative");
  EXPECT_ERROR(build_code(Weights{NAN, 1}), "weight 1 is not a finite number");
  EXPECT_ERROR(build_code(Weights{0, 0}), "all weights are zero");
  EXPECT_ERROR(build_code(Weights{1e308, 1e308}), "too large");
  EXPECT_ERROR(build_code(three, {.radix = 1}), "radix");
  EXPECT_ERROR(build_code(three, {.max_length = 1}), "3 symbols need 2");
  EXPECT_ERROR(build_code(three, {.radix = 3, .max_length = 4}), "binary Huffman");
  EXPECT_ERROR(extend(three, 40), "the longest block that fits is 13");
  EXPECT_ERROR(extend(Weights{1}, SIZE_MAX), "too large");
  EXPECT_ERROR(extend(three, 0), "at least one symbol");
  EXPECT_ERROR(extend(Weights{1, 1e-200}, 2), "too improbable");

  const Code code{2, {{0}, {1, 0}, {}}};
  EXPECT_ERROR(measure(code, three), "no codeword");
  EXPECT_ERROR(encode(code, std::vector<size_t>{0, 2}), "item 2");
  EXPECT_ERROR(decode(code, Codeword{0, 1}), "end inside the codeword that begins at digit 2");
  EXPECT_ERROR(decode(code, Codeword{1, 1}), "no codeword matches");
  EXPECT_ERROR(decode(Code{2, {{0}, {0, 1}}}, Codeword{0}), "prefix code");
}

}  // namespace
}  // namespace hufflane::design
