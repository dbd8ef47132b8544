// What the scaled and dictionary parts promise to a caller of hfl_compress.
#include "tests/support/columns.h"

#include <map>

#include "engine/models/columns/column_finder.h"
#include "tests/engine/api/calls.h"
#include "tests/support/each_target.h"
#include "tests/support/float_modes.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/typed_data.h"

namespace hufflane::test {
namespace {

using Options = std::map<hfl_option, int64_t>;

// A way in which people hold small integers.
struct Holding {
  const char* name;
  hfl_type type;
  size_t width;
  uint64_t (*bits)(int64_t);

  [[nodiscard]] Data column(const Integers& integers, bool big_endian = false) const {
    return column_of(integers, width, big_endian, bits);
  }
};

// Each quotient is rounded once, so no compiler can contract it.
double over(int64_t numerator, double divisor) { return static_cast<double>(numerator) / divisor; }

const Holding kTenths{"tenths", HFL_TYPE_F64, 8,
                      [](int64_t k) { return float_bits(over(k + 50, 10), 8); }};
const Holding kHundredths{"hundredths", HFL_TYPE_F32, 4,
                          [](int64_t k) { return float_bits(over(k + 2000, 100), 4); }};
const Holding kSeconds{"seconds", HFL_TYPE_I64, 8,
                       [](int64_t k) { return uint64_t{1'000'000'000} * (k + 1'700'000'000); }};
const Holding kUnpacked{"unpacked", HFL_TYPE_F32, 4,
                        [](int64_t k) { return float_bits(over(k + 900, 63.5917), 4); }};

const std::array<Holding, 11> kHoldings = {{
    kTenths,
    kHundredths,
    kSeconds,
    kUnpacked,
    {"widened", HFL_TYPE_F64, 8,
     [](int64_t k) { return float_bits(static_cast<float>(over(k + 2000, 100)), 8); }},
    {"an ulp off", HFL_TYPE_F64, 8,
     [](int64_t k) { return float_bits(over(k + 5000, 1000), 8) + (k % 7 == 0 ? 1 : 0); }},
    {"thirds", HFL_TYPE_F64, 8, [](int64_t k) { return float_bits(over(k + 700, 3.0001), 8); }},
    {"signed durations", HFL_TYPE_I64, 8, [](int64_t k) { return uint64_t{60'000'000'000} * k; }},
    {"thousands", HFL_TYPE_I32, 4, [](int64_t k) { return uint64_t{1000} * k; }},
    {"uneven 24 bits", HFL_TYPE_I24, 3, [](int64_t k) { return uint64_t{1237} * k + k * k % 97; }},
    {"counts times 37", HFL_TYPE_I16, 2, [](int64_t k) { return uint64_t{37} * k; }},
}};

Context context_with(const Options& options) {
  Context context = make_context();
  for (const auto& [option, value] : options) EXPECT_TRUE(context.set(option, value));
  return context;
}

// Also restores it, with each buffer against a guard page.
Data checked_frame(const Data& content, Context& context) {
  Data frame = context.compress_to_vector(GuardedBuffer(content).bytes()).value();
  const GuardedBuffer restored(content.size());
  EXPECT_TRUE(context.decompress(GuardedBuffer(frame).bytes(), restored.bytes()));
  EXPECT_TRUE(std::ranges::equal(restored.bytes(), content));
  return frame;
}

Data checked_frame(const Data& content, const Options& options = {}) {
  Context context = context_with(options);
  return checked_frame(content, context);
}

// What the integers themselves take, as they are coded without the parts under test.
size_t bare_size(const Integers& integers) {
  return checked_frame(column_of(integers, 2, false, [](int64_t k) { return k; }),
                       {{HFL_FORMAT_VERSION, 2}, {HFL_TYPE, HFL_TYPE_I16}})
      .size();
}

// A dictionary adds its entries, and corrections their mask.
size_t allowed_size(const Integers& integers) { return bare_size(integers) * 9 / 8 + 1000; }

// A letter for each region: s for scaled, d for a dictionary, and - for any other.
std::string parts_of(const Data& block, const engine::LayoutQuery& query = {}) {
  const auto finder = std::make_unique<engine::ColumnFinder>();
  std::string letters;
  for (const engine::Region& region : finder->find(block, query)) {
    letters += !region.column ? '-' : region.column->lists.index() == 0 ? 's' : 'd';
  }
  return letters;
}

TEST(Columns, CostWhatTheirIntegersDoInEitherOrderBehindAnyHeader) {
  const Integers integers = wandering_levels(12000, 1, 5);
  const size_t allowed = allowed_size(integers);
  for (const Holding& holding : kHoldings) {
    for (const bool big_endian : {false, true}) {
      for (size_t header = 0; header < holding.width; ++header) {
        SCOPED_TRACE(testing::Message()
                     << holding.name << ", order " << big_endian << ", " << header);
        const Data file =
            joined(joined(text_bytes(header * 9), holding.column(integers, big_endian)),
                   text_bytes(header));
        EXPECT_LE(checked_frame(file).size(), allowed);
      }
    }
  }
}

TEST(Columns, KeepTheirChannelsAndLoseNothingByARightHint) {
  for (const size_t channels : {1, 2, 3}) {
    const Integers integers = wandering_levels(18000, channels, 5);
    const size_t allowed = allowed_size(integers);
    for (const Holding& holding : kHoldings) {
      SCOPED_TRACE(testing::Message() << holding.name << ", channels " << channels);
      const bool big_endian = channels == 2;
      const Data column = holding.column(integers, big_endian);
      const size_t unhinted = checked_frame(column).size();
      EXPECT_LE(unhinted, allowed);
      const Options hints = {{HFL_TYPE, holding.type | (big_endian ? HFL_TYPE_BIG_ENDIAN : 0)},
                             {HFL_CHANNELS, channels}};
      EXPECT_LE(checked_frame(column, hints).size(), unhinted + unhinted / 100);
    }
  }
}

TEST(Columns, AreFoundInAThousandValues) {
  const Integers integers = wandering_levels(1000, 1, 5);
  for (const Holding& holding : {kTenths, kHundredths, kSeconds}) {
    EXPECT_LE(checked_frame(holding.column(integers)).size(), bare_size(integers) + 40)
        << holding.name;
  }
}

TEST(Columns, AreFoundWhereMostValuesAreMissing) {
  const Integers integers = wandering_levels(4000, 1, 5);
  size_t index = 0;
  const Data column = column_of(integers, 8, false, [&](int64_t k) {
    return index++ % 50 < 40 ? special_bits(8).back() : kTenths.bits(k);
  });
  EXPECT_LT(checked_frame(column).size(), bare_size(integers) / 2 + 200);
}

TEST(Columns, ComeBackAtEveryShortLength) {
  Context context = make_context();
  const Integers integers = wandering_levels(400, 1, 2);
  for (const Holding& holding : kHoldings) {
    const Data column = holding.column(integers);
    for (size_t size = 240; size <= column.size(); size += 1 + size / 16) {
      checked_frame(copy_of(Bytes(column).first(size)), context);
    }
  }
}

TEST(Columns, TakeAPartEachWhereTheirScalesDiffer) {
  const Integers integers = wandering_levels(17000, 1, 5);
  const Holding precise{"", HFL_TYPE_F64, 8,
                        [](int64_t k) { return float_bits(over(k + 123456, 10000), 8); }};
  const Data table =
      joined(joined(kTenths.column(integers), precise.column(integers)), kSeconds.column(integers));
  EXPECT_EQ(parts_of(table), "sss");
  EXPECT_LE(checked_frame(table).size(), 3 * allowed_size(integers));
}

Data with_special_values(const Holding& holding, const Integers& integers, bool big_endian) {
  const std::vector<uint64_t> special = special_bits(holding.width);
  size_t index = 0;
  return column_of(integers, holding.width, big_endian, [&](int64_t k) {
    ++index;
    // Some alone, and a run of one missing-value mark from the very start.
    if (index < 100) return special.back();
    return index % 101 == 0 ? special[index / 101 % special.size()] : holding.bits(k);
  });
}

TEST(Columns, GiveEveryBitPatternBackAlikeOnEveryTargetAndInEveryEnvironment) {
  const Integers integers = wandering_levels(5000, 1, 5);
  for (const Holding& holding : kHoldings) {
    SCOPED_TRACE(holding.name);
    const Data column = with_special_values(holding, integers, holding.width == 4);
    EXPECT_NE(parts_of(column), "-");
    Context context = make_context();
    const Data frame = checked_frame(column, context);
    for_each_target([&] { EXPECT_TRUE(checked_frame(column, context) == frame); });
    for_each_float_mode([&] { EXPECT_TRUE(checked_frame(column, context) == frame); });
  }
}

TEST(Columns, SpanTheWholeRangeOfTheirIntegers) {
  Rng rng(1);
  Integers integers(6000);
  for (int64_t& integer : integers) integer = static_cast<int64_t>(rng.below(256));
  for (const size_t width : {2, 4, 8}) {
    const uint64_t all_bits = UINT64_MAX >> (64 - 8 * width);
    for (const uint64_t least : {uint64_t{0}, all_bits / 2 + 1}) {
      const Data column =
          column_of(integers, width, false, [&](int64_t k) { return least + all_bits / 255 * k; });
      const hfl_type type = width == 2 ? HFL_TYPE_U16 : width == 4 ? HFL_TYPE_U32 : HFL_TYPE_U64;
      EXPECT_LE(checked_frame(column, {{HFL_TYPE, type}}).size(), integers.size() + 100) << width;
    }
  }
}

TEST(Columns, TakeALargeDictionaryFromLevelSeven) {
  const Integers integers = wandering_levels(131072, 1, 500);
  const Data column = column_of(integers, 4, false,
                                [](int64_t k) { return float_bits(over(k + 30000, 635.917), 4); });
  EXPECT_EQ(parts_of(column, {.level = 7}), "d");
  EXPECT_LE(checked_frame(column, {{HFL_LEVEL, 7}, {HFL_MODEL, HFL_MODEL_PLANES}}).size(),
            allowed_size(integers));
}

TEST(Columns, DoNotDependOnWhatTheContextCodedBefore) {
  Context used = make_context();
  for (const size_t count : {20000, 700}) {
    const Integers integers = wandering_levels(count, 1, 3, count);
    for (const Holding& holding : kHoldings) {
      const Data column = with_special_values(holding, integers, false);
      EXPECT_TRUE(checked_frame(column, used) == checked_frame(column)) << holding.name;
    }
  }
}

TEST(Columns, AreLeftAloneByOlderVersionsAndTheFastestLevels) {
  const Integers integers = wandering_levels(9000, 1, 5);
  for (const auto& [holding, part] : {std::pair(kTenths, "s"), std::pair(kUnpacked, "d")}) {
    const Data column = holding.column(integers);
    EXPECT_EQ(parts_of(column, {.level = 3}), part);
    EXPECT_EQ(parts_of(column, {.level = 1, .needs_layout = true}), part);
    EXPECT_EQ(parts_of(column, {.level = 2}).find_first_not_of('-'), std::string::npos);
    // The decoder refuses a part that its frame's version lacks.
    for (const int version : {1, 2}) {
      EXPECT_GT(checked_frame(column, {{HFL_FORMAT_VERSION, version}}).size(),
                allowed_size(integers));
    }
  }
}

TEST(Columns, InAShortBlockNeedLevelFourOrAHint) {
  const Data column = kTenths.column(wandering_levels(2000, 1, 5));
  EXPECT_EQ(parts_of(column, {.level = 3}).find_first_not_of('-'), std::string::npos);
  EXPECT_EQ(parts_of(column, {.level = 3, .hints = {.channels = 1}}), "s");
  EXPECT_EQ(parts_of(column, {.level = 4}), "s");
}

TEST(Columns, AreNotSeenInNumbersThatFillTheirRange) {
  for (const Data& content :
       {float_weights(20000, 2), float_weights(20000, 4), float_weights(20000, 8),
        wandering_integers(20000, 2, 2, 30), wandering_integers(20000, 4, 1, 900),
        text_bytes(70000), random_bytes(70000)}) {
    EXPECT_EQ(parts_of(content).find_first_not_of('-'), std::string::npos);
  }
}

// Blocks of quantised weights: a 16-bit float for a scale, and then noise.
Data quantised_weights(size_t record_size) {
  Data blocks = random_bytes(3000 * record_size);
  for (size_t at = 1; at < blocks.size(); at += record_size) blocks[at] = 0x20 + blocks[at] % 3;
  return blocks;
}

// Constant, slowly changing and noisy bytes, in no order.
Data long_records(size_t record_size) {
  const Data kinds = random_bytes(record_size, record_size);
  Data records = random_bytes(600 * record_size);
  for (size_t at = 0; at < records.size(); ++at) {
    const uint8_t kind = kinds[at % record_size];
    if (kind % 3 != 0)
      records[at] = static_cast<uint8_t>(kind + (kind % 3 - 1) * (records[at] % 4));
  }
  return records;
}

TEST(Records, AreStillFoundUnderAHintOfBytes) {
  const Data content = long_records(40);
  const size_t unhinted = checked_frame(content).size();
  EXPECT_LE(checked_frame(content, {{HFL_TYPE, HFL_TYPE_U8}, {HFL_CHANNELS, 1}}).size(),
            unhinted + unhinted / 100);
}

TEST(Records, AreFoundFromLevelSevenEvenIfLongOrNearlyAllNoise) {
  for (const size_t size : {18, 20, 22, 34, 65, 101, 144, 255}) {
    const Data content = size <= 34 ? quantised_weights(size) : long_records(size);
    const size_t told = checked_frame(content, {{HFL_LEVEL, 7}, {HFL_RECORD, size}}).size();
    EXPECT_LT(told, content.size() - content.size() / 64);
    EXPECT_LE(checked_frame(content, {{HFL_LEVEL, 7}}).size(), told + told / 500) << size;
  }
}

}  // namespace
}  // namespace hufflane::test
