#include "engine/code/huffman_lengths.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <functional>
#include <limits>
#include <queue>
#include <random>
#include <utility>
#include <vector>

namespace hufflane::engine {
namespace lengths_test {

using Counts = std::vector<uint32_t>;
using Lengths = std::vector<uint8_t>;
// The weighted sums of lengths and of their squares.
using Moments = std::pair<uint64_t, uint64_t>;
constexpr uint64_t kImpossible = std::numeric_limits<uint64_t>::max() / 2;

Moments moments(const Counts& counts, const Lengths& lengths) {
  Moments sums;
  for (size_t i = 0; i < counts.size(); ++i) {
    sums.first += uint64_t{counts[i]} * lengths[i];
    sums.second += uint64_t{counts[i]} * lengths[i] * lengths[i];
  }
  return sums;
}

bool is_complete_within(const Counts& counts, const Lengths& lengths, int limit) {
  uint64_t kraft = 0;
  for (size_t i = 0; i < counts.size(); ++i) {
    if ((counts[i] == 0) != (lengths[i] == 0) || lengths[i] > limit) return false;
    if (lengths[i] != 0) kraft += uint64_t{1} << (limit - lengths[i]);
  }
  return kraft == uint64_t{1} << limit;
}

Counts heaviest_first(Counts counts) {
  std::erase(counts, 0);
  std::ranges::sort(counts, std::greater{});
  return counts;
}

// Tries every non-decreasing list of lengths that Kraft's inequality allows.
Moments brute_force(const Counts& counts, int limit) {
  const Counts sorted = heaviest_first(counts);
  Lengths lengths(sorted.size());
  Moments best{kImpossible, 0};
  const std::function<void(size_t, int, int64_t)> extend = [&](size_t i, int least, int64_t room) {
    if (room < 0) return;
    if (i == sorted.size()) {
      best = std::min(best, moments(sorted, lengths));
      return;
    }
    for (int length = least; length <= limit; ++length) {
      lengths[i] = static_cast<uint8_t>(length);
      extend(i + 1, length, room - (int64_t{1} << (limit - length)));
    }
  };
  extend(0, 1, int64_t{1} << limit);
  return best;
}

// cost[placed][open]: at each depth, make an open node a leaf, or split them all and go deeper.
uint64_t dynamic_program(const Counts& counts, int limit) {
  const Counts sorted = heaviest_first(counts);
  const size_t n = sorted.size();
  std::vector cost(n + 1, std::vector(n + 1, kImpossible));
  std::ranges::fill(cost[n], 0);
  for (int depth = limit; depth >= 1; --depth) {
    const auto deeper = cost;
    for (size_t placed = n; placed-- > 0;) {
      for (size_t open = 1; open <= n; ++open) {
        const uint64_t leaf = uint64_t{sorted[placed]} * static_cast<uint64_t>(depth);
        cost[placed][open] =
            std::min(leaf + cost[placed + 1][open - 1], deeper[placed][std::min(n, 2 * open)]);
      }
    }
  }
  return cost[0][2];
}

uint64_t heap_cost(const Counts& counts) {
  const Counts used = heaviest_first(counts);
  std::priority_queue<uint64_t, std::vector<uint64_t>, std::greater<>> heap(used.begin(),
                                                                            used.end());
  uint64_t cost = 0;
  while (heap.size() > 1) {
    uint64_t sum = heap.top();
    heap.pop();
    sum += heap.top();
    heap.pop();
    heap.push(sum);
    cost += sum;
  }
  return cost;
}

// Counts of every magnitude up to `bits`, some of them zero, and never fewer than two in use.
Counts random_counts(std::mt19937_64& random, size_t size, uint64_t bits) {
  Counts counts(size);
  for (uint32_t& count : counts) {
    const uint64_t width = 1 + random() % bits;
    count = static_cast<uint32_t>(random() >> (64 - width));
  }
  counts.front() |= 1;
  counts.back() |= 1;
  return counts;
}

int tightest_limit(const Counts& counts) {
  return static_cast<int>(std::bit_width(heaviest_first(counts).size() - 1));
}

TEST(LengthBuilder, HandlesNoSymbolAndOneSymbol) {
  LengthBuilder builder;
  builder.huffman({}, {});
  Lengths lengths(3, 9);
  builder.huffman(Counts{0, 0, 0}, lengths);
  EXPECT_EQ(lengths, (Lengths{0, 0, 0}));
  builder.limited(Counts{0, 7, 0}, 1, lengths);
  EXPECT_EQ(lengths, (Lengths{0, 1, 0}));
}

TEST(LengthBuilder, MatchesBruteForceInCostAndVariance) {
  std::mt19937_64 random(1);
  LengthBuilder builder;
  for (size_t round = 0; round < 1500; ++round) {
    const Counts counts = random_counts(random, 2 + round % 8, 1 + round % 7);
    Lengths lengths(counts.size());
    builder.huffman(counts, lengths);
    ASSERT_TRUE(is_complete_within(counts, lengths, 8));
    ASSERT_EQ(moments(counts, lengths), brute_force(counts, 8));
    for (int limit = tightest_limit(counts); limit < 7; ++limit) {
      builder.limited(counts, limit, lengths);
      ASSERT_TRUE(is_complete_within(counts, lengths, limit));
      ASSERT_EQ(moments(counts, lengths).first, brute_force(counts, limit).first);
    }
  }
}

TEST(LengthBuilder, LimitedMatchesDynamicProgramming) {
  std::mt19937_64 random(2);
  LengthBuilder builder;
  for (size_t round = 0; round < 600; ++round) {
    const Counts counts = random_counts(random, round < 30 ? 256 : 2 + round % 70, 1 + round % 32);
    const int limit = tightest_limit(counts) + static_cast<int>(random() % (round % 2 * 16 + 4));
    Lengths lengths(counts.size());
    builder.limited(counts, limit, lengths);
    ASSERT_TRUE(is_complete_within(counts, lengths, limit));
    ASSERT_EQ(moments(counts, lengths).first, dynamic_program(counts, limit));
  }
}

TEST(LengthBuilder, HandlesTheLargestAlphabet) {
  std::mt19937_64 random(3);
  LengthBuilder builder;
  for (const uint64_t bits : {3U, 18U, 32U}) {
    const Counts counts = random_counts(random, 65536, bits);
    Lengths lengths(counts.size());
    builder.huffman(counts, lengths);
    EXPECT_TRUE(is_complete_within(counts, lengths, 60));
    EXPECT_EQ(moments(counts, lengths).first, heap_cost(counts));
    builder.limited(counts, 16, lengths);
    EXPECT_TRUE(is_complete_within(counts, lengths, 16));
  }
}

TEST(LengthBuilder, FibonacciCountsGiveTheDeepestTree) {
  Counts counts{1, 1};
  while (counts.size() < 47) counts.push_back(counts.back() + counts[counts.size() - 2]);
  Lengths lengths(counts.size());
  LengthBuilder builder;
  builder.huffman(counts, lengths);
  EXPECT_EQ(lengths.front(), 46);
  builder.limited(counts, 45, lengths);
  EXPECT_TRUE(is_complete_within(counts, lengths, 45));
  EXPECT_EQ(moments(counts, lengths).first, dynamic_program(counts, 45));
}

TEST(LengthBuilder, EqualCountsFavourTheLaterSymbol) {
  LengthBuilder builder;
  for (const size_t size : {3U, 15U, 101U}) {
    Lengths lengths(size);
    builder.huffman(Counts(size, 1000), lengths);
    EXPECT_GT(lengths.front(), lengths.back());
    EXPECT_TRUE(std::ranges::is_sorted(lengths, std::greater{}));
  }
}

}  // namespace lengths_test
}  // namespace hufflane::engine
