#include "simd/codes/code_table.h"

#include "simd/codes/lookup_tables.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_codes.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

test::Data stored_table(const ByteLengths& lengths) {
  const test::GuardedBuffer room(kCodeTableRoom);
  return {room.data(), room.data() + write_code_table(lengths, room.data())};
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
      EXPECT_EQ(read_code_table(guarded.bytes(), read), table.size());
      EXPECT_EQ(read, lengths);
      EXPECT_FALSE(read_code_table(guarded.bytes().first(table.size() - 1), read));
    });
  }
}

TEST(CodeTable, AllowsOnlyAGapUnderOneBucket) {
  const auto accepted = [](std::initializer_list<std::pair<uint8_t, size_t>> lengths_and_counts) {
    ByteLengths lengths{};
    uint8_t* next = lengths.data();
    for (const auto& [length, count] : lengths_and_counts) next = std::fill_n(next, count, length);
    return read_code_table(stored_table(lengths), lengths).has_value();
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
    const ByteLengths lengths = test::random_code(random);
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

}  // namespace
}  // namespace hufflane::simd
