#include "simd/nibbles/nibbles.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

void check_nibbles_kernels(size_t count) {
  const test::Data original = test::random_bytes(2 * count, count);
  test::Data expected_highs;
  test::Data expected_lows;
  for (size_t at = 0; at < original.size(); at += 2) {
    expected_highs.push_back(static_cast<uint8_t>(original[at] / 16 + original[at + 1] / 16 * 16));
    expected_lows.push_back(static_cast<uint8_t>(original[at] % 16 + original[at + 1] % 16 * 16));
  }
  const test::GuardedBuffer pairs(2 * count);
  const test::GuardedBuffer highs(count);
  const test::GuardedBuffer lows(count);
  test::for_each_target([&] {
    copy_bytes(original, pairs.data());
    std::ranges::fill(highs.bytes(), 0xEE);
    std::ranges::fill(lows.bytes(), 0xEE);
    split_nibbles(pairs.bytes(), highs.data(), lows.data());
    ASSERT_TRUE(std::ranges::equal(highs.bytes(), expected_highs));
    ASSERT_TRUE(std::ranges::equal(lows.bytes(), expected_lows));

    std::ranges::fill(pairs.bytes(), 0xEE);
    copy_bytes(expected_highs, pairs.data() + count);
    join_nibbles(pairs.data() + count, lows.data(), pairs.bytes());
    ASSERT_TRUE(std::ranges::equal(pairs.bytes(), original));
  });
}

TEST(NibblesKernels, MatchTheReferenceAndJoinInPlace) {
  for (size_t count = 1; count <= 300 && !HasFailure(); ++count) {
    SCOPED_TRACE(count);
    check_nibbles_kernels(count);
  }
}

}  // namespace
}  // namespace hufflane::simd
