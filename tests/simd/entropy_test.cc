#include "simd/codes/entropy.h"

#include <cmath>
#include <numeric>

#include "tests/support/each_target.h"
#include "tests/support/test_codes.h"

namespace hufflane::simd {
namespace {

// Each symbol's share of the entropy, but at least one bit a byte.
double floored_entropy(const Histogram& counts) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  double bits = 0;
  for (const double count : counts) {
    if (count != 0) bits += count * std::max(std::log2(total / count), 1.0);
  }
  return bits;
}

TEST(EstimateCode, IsEqualOnAllTargetsAndCloseToTheEntropy) {
  test::Rng random(1);
  for (size_t symbols = 2; symbols <= 256; ++symbols) {
    const Histogram counts = test::random_counts(random, symbols, static_cast<int>(symbols % 13));
    const CodeEstimate first = estimate_code(counts);
    EXPECT_EQ(first.symbols, symbols);
    if (symbols >= 32) {
      EXPECT_NEAR(first.bits, floored_entropy(counts), floored_entropy(counts) / 500 + 2);
    }
    test::for_each_target([&] {
      const CodeEstimate estimate = estimate_code(counts);
      EXPECT_EQ(estimate.bits, first.bits);
      EXPECT_EQ(estimate.seen_once, std::ranges::count(counts, 1));
      EXPECT_EQ(estimate.largest, std::ranges::max(counts));
    });
  }
}

TEST(EstimateCode, KnowsThatNoCodeIsShorterThanOneBit) {
  Histogram counts{};
  counts[3] = 100'000;
  counts[200] = 10;
  test::for_each_target([&] { EXPECT_GE(estimate_code(counts).bits, 100'010); });
}

TEST(CodedBits, SumsCountTimesLength) {
  test::Rng random(2);
  for (int round = 0; round < 50; ++round) {
    const Histogram counts = test::random_counts(random, 256, 12);
    const ByteLengths lengths = test::random_code(random);
    test::for_each_target([&] {
      Histogram doubled = counts;
      add_counts(doubled, counts, doubled);
      EXPECT_EQ(coded_bits(doubled, lengths), 2 * test::bits_under(lengths, counts));
    });
  }
}

}  // namespace
}  // namespace hufflane::simd
