#include "simd/codes/code_table.h"

#include <algorithm>

#include "simd/codes/lookup_tables.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_codes.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

test::Data stored_table(const ByteLengths& lengths) {
  const test::GuardedBuffer room(kCodeTableRoom);
  CodeSets code;
  group_by_length(lengths, code);
  return {room.data(), room.data() + write_code_sets(code, room.data())};
}

std::optional<size_t> read_lengths(Bytes table, ByteLengths& lengths) {
  CodeSets code;
  const std::optional<size_t> size = read_code_sets(table, code);
  if (size) lengths = EncodeTable(code).length;
  return size;
}

TEST(CodeTable, RoundTripsWithTheSameBytesOnEveryTarget) {
  test::Rng random(1);
  for (int round = 0; round < 300; ++round) {
    const ByteLengths lengths = test::random_code(random);
    const test::Data table = stored_table(lengths);
    const test::GuardedBuffer guarded(table);
    test::for_each_target([&] {
      EXPECT_EQ(stored_table(lengths), table);
      ByteLengths read;
      EXPECT_EQ(read_lengths(guarded.bytes(), read), table.size());
      EXPECT_EQ(read, lengths);
      EXPECT_FALSE(read_lengths(guarded.bytes().first(table.size() - 1), read));
    });
  }
}

TEST(CodeTable, AllowsOnlyAGapUnderOneBucket) {
  const auto accepted = [](std::initializer_list<std::pair<uint8_t, size_t>> lengths_and_counts) {
    ByteLengths lengths{};
    uint8_t* next = lengths.data();
    for (const auto& [length, count] : lengths_and_counts) next = std::fill_n(next, count, length);
    return read_lengths(stored_table(lengths), lengths).has_value();
  };
  test::for_each_target([&] {
    EXPECT_TRUE(accepted({{1, 2}}));
    EXPECT_FALSE(accepted({{1, 1}}));
    EXPECT_FALSE(accepted({{1, 3}}));
    EXPECT_TRUE(accepted({{8, 253}}));
    EXPECT_FALSE(accepted({{8, 252}}));
    EXPECT_TRUE(accepted({{1, 1}, {9, 255}}));
    EXPECT_FALSE(accepted({{1, 1}, {2, 2}, {3, 1}}));
    EXPECT_FALSE(accepted({{9, 256}}));
  });
}

TEST(LookupTables, DecodeEachCodewordWhateverFollowsIt) {
  test::Rng random(2);
  for (int round = 0; round < 200; ++round) {
    ByteLengths lengths = test::random_code(random);
    if (round % 3 == 0) {
      // Monotone, at any place.
      std::sort(lengths.begin(), lengths.end());
      const size_t unused = std::count(lengths.begin(), lengths.end(), 0);
      std::rotate(lengths.begin(), lengths.begin() + random.from(0, unused), lengths.end());
    }
    test::for_each_target([&] {
      CodeSets code;
      group_by_length(lengths, code);
      const EncodeTable encoder(code);
      const DecodeTable decoder(code);
      ASSERT_EQ(encoder.length, lengths);
      for (size_t symbol = 0; symbol < 256; ++symbol) {
        const int length = lengths[symbol];
        if (length == 0) continue;
        for (const int following : {0, 0xFFFF >> length}) {
          const auto window =
              static_cast<uint16_t>(encoder.value[symbol] << (16 - length) | following);
          ASSERT_EQ(decoder.length_of(window), length);
          ASSERT_EQ(decoder.symbol_of(window, length), symbol);
        }
      }
    });
  }
}

TEST(LookupTables, CallACodeMonotoneOnlyIfRanksAreSymbols) {
  const auto is_monotone = [](size_t first, std::initializer_list<uint8_t> run) {
    ByteLengths lengths{};
    std::ranges::copy(run, &lengths[first]);
    CodeSets code;
    group_by_length(lengths, code);
    return DecodeTable(code).monotone;
  };
  test::for_each_target([&] {
    // The others have no use for it.
    const bool asked = current_target() != Target::kScalar && current_target() != Target::kAvx512;
    for (const size_t first : {0, 1, 62, 251}) {
      EXPECT_EQ(is_monotone(first, {1, 3, 3, 3, 3}), asked);
      EXPECT_FALSE(is_monotone(first, {1, 3, 2, 3}));
      EXPECT_FALSE(is_monotone(first, {1, 0, 2, 2}));
      EXPECT_FALSE(is_monotone(first, {1, 2, 0, 2}));
      EXPECT_FALSE(is_monotone(first, {2, 2, 1}));
    }
  });
}

}  // namespace
}  // namespace hufflane::simd
