#include "simd/histogram/histogram.h"

#include <algorithm>

#include "simd/histogram/unseen_values.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

Histogram counted_one_by_one(Bytes data) {
  Histogram counts{};
  for (const uint8_t byte : data) ++counts[byte];
  return counts;
}

std::vector<test::Data> data_to_count(size_t size) {
  return {test::random_bytes(size),      test::text_bytes(size), test::skewed_bytes(size, 5),
          test::skewed_bytes(size, 200), test::Data(size, 0),    test::Data(size, 0xFF)};
}

void expect_exact_counts(const test::Data& data, const Histogram* similar) {
  const Histogram expected = counted_one_by_one(data);
  for (const auto guard :
       {test::GuardedBuffer::Guard::kAfter, test::GuardedBuffer::Guard::kBefore}) {
    const test::GuardedBuffer guarded(data, guard);
    const test::GuardedBuffer room(kCountRoom, guard);
    test::for_each_target([&] {
      for (const MutableBytes scratch : {room.bytes(), MutableBytes()}) {
        Histogram counts;
        counts.fill(7);
        count_bytes(guarded.bytes(), counts, similar, scratch);
        ASSERT_EQ(counts, expected) << data.size() << " bytes, scratch " << scratch.size();
      }
    });
  }
}

TEST(CountBytes, IsExactAroundEveryStepAndTile) {
  for (const size_t edge :
       {1, 64, 384, 512, 1536, 1920, 4096, 8192, 11 << 10, 22 << 10, 32 << 10}) {
    for (const size_t size : {edge - 1, edge, edge + 1}) {
      for (const test::Data& data : data_to_count(size)) {
        const Histogram own = counted_one_by_one(data);
        expect_exact_counts(data, nullptr);
        expect_exact_counts(data, &own);
      }
    }
  }
}

TEST(CountBytes, IsExactWhateverItWasToldToExpect) {
  const std::vector<test::Data> kinds = data_to_count(70'001);
  std::vector<Histogram> hints(2);
  hints[1].fill(UINT32_MAX);
  for (const test::Data& data : kinds) hints.push_back(counted_one_by_one(data));
  for (const Histogram& hint : hints) {
    for (const test::Data& data : kinds) expect_exact_counts(data, &hint);
  }
}

TEST(CountBytes, MayOverwriteItsHint) {
  const test::Data data = test::text_bytes(50'000);
  test::for_each_target([&] {
    Histogram counts = counted_one_by_one(Bytes(data).first(9000));
    count_bytes(data, counts, &counts);
    EXPECT_EQ(counts, counted_one_by_one(data));
  });
}

void expect_unseen_values(const test::Data& data, const Histogram& known) {
  Histogram expected = known;
  size_t added = 0;
  for (const uint8_t byte : data) {
    added += expected[byte] == 0 ? 1 : 0;
    expected[byte] = std::max(expected[byte], 1U);
  }
  const test::GuardedBuffer guarded(data);
  test::for_each_target([&] {
    Histogram counts = known;
    EXPECT_EQ(add_unseen_values(guarded.bytes(), counts), added);
    EXPECT_EQ(counts, expected);
  });
}

TEST(AddUnseenValues, AddsExactlyWhatTheCountsLack) {
  for (const size_t size : {1, 255, 256, 257, 5000}) {
    for (const test::Data& data : data_to_count(size)) {
      for (const size_t seen : {size_t{0}, size / 8, size}) {
        expect_unseen_values(data, counted_one_by_one(Bytes(data).first(seen)));
      }
    }
  }
}

TEST(AddUnseenValues, FindsEachValueAtEachPlace) {
  for (size_t value = 0; value < 256; ++value) {
    test::Data data = test::random_bytes(600, value);
    std::ranges::replace(data, static_cast<uint8_t>(value), static_cast<uint8_t>(value ^ 0x80));
    Histogram known;
    known.fill(5);
    known[value] = 0;
    expect_unseen_values(data, known);
    data[256 + value * 7 % 256] = static_cast<uint8_t>(value);
    expect_unseen_values(data, known);
  }
}

TEST(HighestValue, IsFoundAtEachPlace) {
  for (size_t size = 1; size <= 600; size += 1 + size / 4) {
    const test::GuardedBuffer guarded(test::Data(size, 3));
    test::for_each_target([&] {
      EXPECT_EQ(highest_value(guarded.bytes()), 3);
      for (size_t at = 0; at < size; ++at) {
        const auto value = static_cast<uint8_t>(4 + at % 252);
        guarded.bytes()[at] = value;
        ASSERT_EQ(highest_value(guarded.bytes()), value) << at << " of " << size;
        guarded.bytes()[at] = 3;
      }
    });
  }
}

}  // namespace
}  // namespace hufflane::simd
