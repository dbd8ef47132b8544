#include "engine/code/aligned_lengths.h"

#include <algorithm>
#include <functional>

#include "tests/support/each_target.h"
#include "tests/support/test_codes.h"

namespace hufflane::engine {
namespace {

constexpr uint32_t kCodeSpace = 1 << 15;
constexpr uint32_t kBucketSpace = kCodeSpace / 64;

// Every change of length falls between buckets, and only the last bucket has a gap.
bool is_aligned(std::vector<int> lengths) {
  std::erase(lengths, 0);
  std::sort(lengths.begin(), lengths.end());
  uint32_t used = 0;
  for (size_t i = 0; i < lengths.size(); ++i) {
    if (i > 0 && lengths[i] != lengths[i - 1] && used % kBucketSpace != 0) return false;
    used += kCodeSpace >> lengths[i];
  }
  return used <= kCodeSpace && used > kCodeSpace - kBucketSpace;
}

void expect_aligned_code_for(const Histogram& counts, const ByteLengths& lengths) {
  EXPECT_TRUE(is_aligned({lengths.begin(), lengths.end()}));
  for (size_t value = 0; value < 256; ++value) EXPECT_EQ(lengths[value] == 0, counts[value] == 0);
}

std::vector<uint64_t> falling_counts(const Histogram& counts) {
  std::vector<uint64_t> falling(counts.begin(), counts.end());
  std::erase(falling, 0);
  std::sort(falling.rbegin(), falling.rend());
  return falling;
}

// Tries every rising series of lengths.
uint64_t least_aligned_bits_by_search(const Histogram& counts) {
  const std::vector<uint64_t> falling = falling_counts(counts);
  std::vector<int> lengths;
  uint64_t least = UINT64_MAX;
  const std::function<void(int, uint32_t, uint64_t)> extend = [&](int shortest, uint32_t used,
                                                                  uint64_t bits) {
    if (used > kCodeSpace || bits >= least) return;
    if (lengths.size() == falling.size()) {
      if (is_aligned(lengths)) least = bits;
      return;
    }
    for (int length = shortest; length <= 15; ++length) {
      const uint64_t more = length * falling[lengths.size()];
      lengths.push_back(length);
      extend(length, used + (kCodeSpace >> length), bits + more);
      lengths.pop_back();
    }
  };
  extend(1, 0, 0);
  return least;
}

// least[i][b]: the bits of the symbols from the i-th on, given b buckets.
uint64_t least_aligned_bits_by_program(const Histogram& counts) {
  const std::vector<uint64_t> falling = falling_counts(counts);
  const size_t size = falling.size();
  std::vector<uint64_t> before(size + 1);
  for (size_t i = 0; i < size; ++i) before[i + 1] = before[i] + falling[i];
  std::vector<std::array<uint64_t, 65>> least(size + 1);
  for (size_t i = size; i-- > 0;) {
    least[i].fill(UINT64_MAX / 2);
    for (size_t length = 1; length <= 15; ++length) {
      const size_t buckets = std::max(64 >> length, 1);
      const size_t end = std::min(i + std::max((1 << length) / 64, 1), size);
      for (size_t b = buckets; b <= 64; ++b) {
        least[i][b] =
            std::min(least[i][b], length * (before[end] - before[i]) + least[end][b - buckets]);
      }
    }
  }
  return least[0][64];
}

void expect_best_on_every_target(const Histogram& counts, uint64_t least_bits) {
  Buffer scratch;
  const ByteLengths lengths = best_aligned_lengths(counts, scratch);
  expect_aligned_code_for(counts, lengths);
  EXPECT_EQ(test::bits_under(lengths, counts), least_bits);
  test::for_each_target([&] { EXPECT_EQ(best_aligned_lengths(counts, scratch), lengths); });
}

TEST(AlignedLengths, BestMatchesBruteForce) {
  test::Rng random(1);
  for (size_t round = 0; round < 100; ++round) {
    const Histogram counts = test::random_counts(random, 2 + round % 10, 16);
    expect_best_on_every_target(counts, least_aligned_bits_by_search(counts));
  }
}

TEST(AlignedLengths, BestMatchesDynamicProgramming) {
  test::Rng random(2);
  for (size_t symbols = 2; symbols <= 256; ++symbols) {
    const Histogram counts = test::random_counts(random, symbols, static_cast<int>(random() % 17));
    expect_best_on_every_target(counts, least_aligned_bits_by_program(counts));
  }
}

TEST(AlignedLengths, QuickIsLegalAndOnAverageNearTheBest) {
  test::Rng random(3);
  double excess = 0;
  for (size_t symbols = 2; symbols <= 256; ++symbols) {
    const Histogram counts = test::random_counts(random, symbols, static_cast<int>(random() % 17));
    const ByteLengths lengths = quick_aligned_lengths(counts);
    expect_aligned_code_for(counts, lengths);
    test::for_each_target([&] { EXPECT_EQ(quick_aligned_lengths(counts), lengths); });
    excess += static_cast<double>(test::bits_under(lengths, counts)) /
                  static_cast<double>(least_aligned_bits_by_program(counts)) -
              1;
  }
  EXPECT_LT(excess / 255, 0.003);
}

TEST(AlignedLengths, MonotoneIsLegalForAnyCounts) {
  test::Rng random(4);
  for (size_t round = 0; round < 2000; ++round) {
    Histogram counts = test::random_counts(random, 2 + round % 255, static_cast<int>(round % 17));
    const ByteLengths lengths = monotone_lengths(counts);
    const size_t first = lowest_symbol(counts);
    size_t end = 256;
    while (counts[end - 1] == 0) --end;
    std::fill(counts.begin() + first, counts.begin() + end, 1);
    expect_aligned_code_for(counts, lengths);
    EXPECT_TRUE(std::is_sorted(lengths.begin() + first, lengths.begin() + end));
  }
}

TEST(AlignedLengths, MonotoneIsNotMisledByOneRareValue) {
  Histogram counts;
  for (uint32_t value = 0; value < 256; ++value) counts[value] = 4'000'000 / (400 + value * value);
  counts[3] /= 4;
  EXPECT_LT(test::bits_under(monotone_lengths(counts), counts),
            least_aligned_bits_by_program(counts) * 101 / 100);
}

TEST(AlignedLengths, TakeTheLargestAndMostUnevenCounts) {
  Histogram counts;
  counts.fill(1);
  counts[77] = (1 << 24) - 255;
  expect_best_on_every_target(counts, least_aligned_bits_by_program(counts));
  test::for_each_target([&] { expect_aligned_code_for(counts, quick_aligned_lengths(counts)); });
}

}  // namespace
}  // namespace hufflane::engine
