// Round trips of decimal, stepped and few-valued columns, with odd bit patterns among them.
#include "tests/harness/columns.h"

#include "tests/harness/arrays.h"
#include "tests/harness/bit_writer.h"
#include "tests/harness/samples.h"
#include "tests/properties/round_trips.h"

namespace hufflane::harness {
namespace {

class Columns : public RoundTrips {
 protected:
  // At any level, with the model free or fixed.
  Options any_way(Options options) {
    options.level = static_cast<int>(rng_.from(1, 9));
    options.model = rng_.one_in(2) ? HFL_MODEL_AUTO : HFL_MODEL_PLANES;
    options.checksum = rng_.one_in(2);
    return options;
  }
};

TEST_F(Columns, TypicalOnesBeatVersion2WithAndWithoutHints) {
  for (const auto& [name, layout] : typical_columns()) {
    SCOPED_TRACE(name);
    const Data content = column_of(layout, 48000);
    for (const Options& options : {Options(), layout.hints()}) {
      EXPECT_LT(round_trip(options, content),
                Codec(for_version(2, options)).compress(content).bytes.size());
    }
  }
  expect_used({"scaled: form 0, width 8", "scaled: form 1, width 4", "scaled: form 1, width 8",
               "scaled: form 2, width 8", "scaled: big-endian", "scaled: exceptions",
               "dictionary: indices of 1", "dictionary: indices of 2"});
}

TEST_F(Columns, AtEachLevelBehindAnyHeader) {
  for (int level = 1; level <= 9; ++level) {
    features_.clear();
    for (const auto& [name, layout] : typical_columns()) {
      SCOPED_TRACE(name);
      const Data content = column_of(layout, rng_.from(8000, 12000), level);
      Options options = layout.hints();
      options.level = level;
      round_trip(options, content);
      round_trip({.level = level}, Input(content).subspan(rng_.below(9)));
    }
    if (level >= 5) expect_used({"scaled", "scaled: head", "dictionary"});
  }
}

TEST_F(Columns, OddBitPatternsOfEveryFrequency) {
  for (auto [name, layout] : typical_columns()) {
    SCOPED_TRACE(name);
    for (const size_t one_in : {1, 3, 20, 500}) {
      layout.odd_one_in = one_in;
      const Data content = column_of(layout, 12000, one_in);
      round_trip(layout.hints(), content);
      round_trip(any_way({}), content);
    }
  }
  expect_used({"scaled: exceptions", "dictionary"});
}

TEST_F(Columns, SmallBuffers) {
  for (size_t size = 0; size <= 4200 && !HasFailure(); size += size < 300 ? 1 : 13) {
    const ColumnLayout layout = random_column(rng_);
    round_trip(any_way(size % 4 == 0 ? Options() : layout.hints()), column_of(layout, size, size));
  }
  expect_used({"scaled", "scaled: tail", "dictionary"});
}

// The round-trip fuzzer draws from the same generator.
TEST_F(Columns, AnyColumnWithRightWrongAndNoHints) {
  for (int round = 0; round < 60 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    const ColumnLayout layout = random_column(rng_);
    const Data content = column_of(layout, rng_.from(1, 16000), round);
    for (const Options& options : {layout.hints(), random_hints(rng_), Options()})
      round_trip(any_way(options), content);
  }
  expect_used({"scaled", "dictionary"});
}

TEST_F(Columns, OneAfterAnotherAndAcrossBlocks) {
  Data content;
  for (const auto& [name, layout] : typical_columns())
    append(content, column_of(layout, rng_.from(60000, 70000)));
  for (const int level : {5, 7}) round_trip({.level = level}, content);
  features_ = reference::decode(Codec().compress(content).bytes).features;
  expect_used({"scaled", "dictionary"});
  check_streams_and_ranges({}, content);
}

TEST_F(Columns, OlderVersionsHoldNeitherPart) {
  for (const auto& [name, layout] : typical_columns()) {
    SCOPED_TRACE(name);
    const Data content = column_of(layout, 12000);
    for (const int version : {1, 2}) {
      for (const Options& options : {layout.hints(), Options(), any_way(layout.hints())})
        round_trip(for_version(version, options), content);
    }
  }
  expect_unused(version_3_features());
}

TEST_F(Columns, InStreamsAndRanges) {
  for (const auto& [name, layout] : typical_columns()) {
    SCOPED_TRACE(name);
    const Data content = column_of(layout, 20001);
    check_streams_and_ranges({}, content);
    check_streams_and_ranges(any_way(layout.hints()), content);
  }
}

// Each is followed by its like, for which a remembered formula or table would nearly do.
TEST_F(Columns, TheBytesDoNotDependOnWhatAContextCodedBefore) {
  std::vector<Data> contents;
  for (int round = 0; round < 30; ++round) {
    const ColumnLayout layout = random_column(rng_);
    for (const uint64_t seed : {1, 1, 2})
      contents.push_back(column_of(layout, rng_.from(1000, 12000), seed));
  }
  check_independence({}, contents);
  expect_used({"scaled", "dictionary"});
}

}  // namespace
}  // namespace hufflane::harness
