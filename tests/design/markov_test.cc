#include <gtest/gtest.h>
#include <hufflane/design/markov.hpp>

#include "tests/design/expect_error.h"

namespace hufflane::design {
namespace {

MarkovSource three_states() {
  return MarkovSource({{.90, .05, .05}, {.15, .80, .05}, {.25, .15, .60}});
}

double bits_per_block(const MarkovSource& source, size_t length) {
  const std::vector<double> weights = source.block_weights(length);
  return measure(build_code(weights), weights).average_length;
}

TEST(PublishedMarkov, StationaryDistributionConditionalCodeAndEntropyRate) {
  const MarkovSource source = three_states();
  EXPECT_EQ(source.stationary(), (std::vector{29. / 45, 11. / 45, 5. / 45}));
  EXPECT_EQ(source.stationary_denominator(), 45U);
  EXPECT_NEAR(source.measure(source.conditional_code()).average_length, 1.1578, 5e-5);
  EXPECT_NEAR(source.entropy_rate(), 0.7331, 5e-5);
}

TEST(PublishedMarkov, BlocksOfOneToNine) {
  size_t length = 0;
  for (const double bits : {1.3556, 1.0094, .9150, .8690, .8462, .8299, .8153, .8027, .7940}) {
    ++length;
    EXPECT_NEAR(bits_per_block(three_states(), length) / static_cast<double>(length), bits, 5e-5)
        << length;
  }
}

TEST(PublishedMarkov, BinaryBlocks) {
  const MarkovSource source({{.9, .1}, {.4, .6}});
  EXPECT_NEAR(bits_per_block(source, 2), 1.44, 1e-12);
  EXPECT_NEAR(bits_per_block(source, 3), 1.952, 1e-12);
}

TEST(Markov, TakesCountsPercentagesAndPeriodicOrTransientStates) {
  EXPECT_EQ(MarkovSource({{9, 1}, {2, 3}}).stationary(), (std::vector{.8, .2}));
  EXPECT_EQ(MarkovSource({{87.5, 12.5}, {50, 50}}).stationary(), (std::vector{.8, .2}));
  EXPECT_EQ(MarkovSource({{0, 1}, {1, 0}}).stationary(), (std::vector{.5, .5}));
  EXPECT_EQ(MarkovSource({{0, 1}, {1, 0}}).entropy_rate(), 0);
  EXPECT_EQ(MarkovSource({{.5, .5}, {0, 1}}).stationary(), (std::vector{0., 1.}));
}

TEST(Markov, ConditionalCodesCarryMessages) {
  const std::vector<size_t> message = {2, 2, 0, 0, 1, 1, 2, 1, 0};
  const ConditionalCode code = three_states().conditional_code();
  // The likeliest successor takes one bit, and any other two.
  EXPECT_EQ(encode(code, message).size(), 2U + 1 + 2 + 1 + 2 + 1 + 2 + 2 + 2);
  EXPECT_EQ(decode(code, encode(code, message)), message);
  const ConditionalCode strict = MarkovSource({{0, 1}, {.5, .5}}).conditional_code();
  EXPECT_ERROR(encode(strict, std::vector<size_t>{0, 0}), "item 2");
}

TEST(Markov, ErrorsNameTheCause) {
  EXPECT_ERROR(MarkovSource(Matrix{}), "no rows");
  EXPECT_ERROR(MarkovSource({{.5, .5}, {1}}), "row 2: the matrix is not square");
  EXPECT_ERROR(MarkovSource({{.9, .4}, {.1, .6}}), "row 1: its probabilities sum to 1.3,");
  EXPECT_ERROR(MarkovSource({{1, 0}, {0, 0}}), "row 2: all weights are zero");
  EXPECT_ERROR(MarkovSource({{1, 0}, {0, 1}}), "no unique stationary distribution");
  EXPECT_ERROR(three_states().block_weights(30), "too large");
}

}  // namespace
}  // namespace hufflane::design
