#include "engine/code/global_code.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/test_data.h"

namespace hufflane::engine {
namespace {

TEST(GlobalCode, MergedCountsAreThoseOfTheWhole) {
  const test::Data data = test::skewed_bytes(200'000);
  GlobalCounts front;
  GlobalCounts back;
  front.add(Bytes(data).first(150'001));
  back.add(Bytes(data).subspan(150'001));
  front.merge(back);
  std::array<uint64_t, 256> expected{};
  for (const uint8_t byte : data) ++expected[byte];
  EXPECT_EQ(front.counts, expected);
}

TEST(GlobalCode, KeepsAByteThatOccursOnceInTerabytes) {
  GlobalCounts totals;
  totals.counts[0] = uint64_t{1} << 42;
  totals.counts[1] = uint64_t{1} << 40;
  totals.counts[255] = 1;
  for (const int level : {5, 9}) {
    EXPECT_EQ(build_global_code(totals, level), ([] {
                ByteLengths lengths{1, 2};
                lengths[255] = 2;
                return lengths;
              }()));
  }
}

TEST(GlobalCode, HasTwoSymbolsEvenForNoInput) {
  const ByteLengths lengths = build_global_code({}, 5);
  EXPECT_EQ(std::count(lengths.begin(), lengths.end(), 1), 2);
}

}  // namespace
}  // namespace hufflane::engine
