// Round trips of contents that repeat themselves. Levels 8 and 9 search slowly, so they get little.
#include "tests/harness/arrays.h"
#include "tests/harness/assembler.h"
#include "tests/harness/repetitive.h"
#include "tests/harness/samples.h"
#include "tests/properties/round_trips.h"

namespace hufflane::harness {
namespace {

class Repeats : public RoundTrips {
 protected:
  static Options asked(int level) { return {.model = HFL_MODEL_REPEATS, .level = level}; }

  Data any_repetitive(size_t size) {
    const auto repetition = static_cast<Repetition>(rng_.below(kRepetitions));
    return repetitive(repetition, size, rng_());
  }
};

TEST_F(Repeats, EachLevelFindsThemWhenAskedAndFromLevel4ByItself) {
  for (int level = 1; level <= 9; ++level) {
    for (const Repetition repetition :
         {Repetition::kLog, Repetition::kRuns, Repetition::kPeriods, Repetition::kEdited}) {
      SCOPED_TRACE(testing::Message() << level << " " << static_cast<int>(repetition));
      const Data content = repetitive(repetition, level >= 8 ? 12000 : 40000, level);
      const size_t most = content.size() / 4;
      EXPECT_LT(round_trip(asked(level), content), most);
      features_.clear();
      const size_t size = round_trip({.level = level, .checksum = false}, content);
      if (level >= 4) {
        EXPECT_LT(size, most);
      } else {
        expect_unused({"repeats"});
      }
    }
  }
}

TEST_F(Repeats, OtherModelsNeverTakeThem) {
  const Data content = repetitive(Repetition::kLog, 9000);
  for (const hfl_model model :
       {HFL_MODEL_BYTES, HFL_MODEL_PLANES, HFL_MODEL_CONTEXT, HFL_MODEL_PAIRS}) {
    for (int level = 1; level <= 9; ++level) round_trip({.model = model, .level = level}, content);
  }
  expect_unused({"repeats"});
}

TEST_F(Repeats, OlderVersionsNeverHoldThem) {
  for (const int version : {1, 2}) {
    for (int level = 1; level <= 9; ++level) {
      for (size_t repetition = 0; repetition < kRepetitions; ++repetition) {
        round_trip({.level = level, .version = version},
                   repetitive(static_cast<Repetition>(repetition), rng_.from(300, 9000)));
      }
    }
    Codec codec({.model = HFL_MODEL_REPEATS, .version = version});
    EXPECT_EQ(codec.compress(Data(100)).status, HFL_ERROR_OPTIONS_CONFLICT);
  }
  expect_unused(version_3_features());
}

// A search reads several bytes at a time, and must stop before the guard page.
TEST_F(Repeats, EverySmallLength) {
  for (int level = 3; level <= 9; ++level) {
    features_.clear();
    for (size_t size = 0; size <= 300 && !HasFailure(); ++size)
      round_trip(size % 4 == 0 ? Options{.level = level} : asked(level), any_repetitive(size));
    expect_used({"repeats"});
  }
}

TEST_F(Repeats, EveryShortPeriodUpToTheEndOrNearly) {
  for (size_t period = 1; period <= 70 && !HasFailure(); ++period) {
    for (int level = 3; level <= 9; ++level) {
      Data content = stored_part(rng_, rng_.from(1000, 1100)).body;
      const size_t end = content.size() - (rng_.one_in(2) ? 0 : rng_.size_up_to(40));
      for (size_t i = period + 1; i < end; ++i) content[i] = content[i - period];
      EXPECT_LT(round_trip(asked(level), content), 300U) << period;
    }
  }
  expect_used({"repeats: overlap", "repeats: last literals", "repeats: long match length"});
}

// What a random part decodes to has matches and literals of the lengths at which a field grows.
TEST_F(Repeats, MatchesOfAnyLengthAndOffset) {
  for (int round = 0; round < 90 && !HasFailure(); ++round) {
    const int level = 1 + round % 9;
    const size_t size = rng_.from(4, level >= 8 ? 6000 : round < 18 ? 100000 : 20000);
    round_trip(asked(level), content_of({random_repeats_part(rng_, size, 0)}));
  }
  expect_used({"repeats: near offset", "repeats: far offset", "repeats: recent offset",
               "repeats: long literal length", "repeats: varint of 1", "repeats: varint of 2"});
}

TEST_F(Repeats, LongRunsAroundBlocks) {
  for (int level = 3; level <= 9; ++level) {
    const size_t size = kBlockSize + std::array{-1, 0, 1, 3000}[level % 4];
    const Data content =
        repetitive(level % 2 == 0 ? Repetition::kRuns : Repetition::kPeriods, size);
    EXPECT_LT(round_trip(asked(level), content), size / 100);
  }
  round_trip({}, repetitive(Repetition::kLog, kBlockSize + 3000));
  round_trip({.level = 6}, repetitive(Repetition::kFarCopies, kBlockSize));
}

TEST_F(Repeats, BetweenArraysAndUnderAnyHints) {
  for (int round = 0; round < 24 && !HasFailure(); ++round) {
    const int level = 4 + round % 6;
    const size_t most = level >= 8 ? 3000 : 33000;
    const ArrayLayout layout = random_layout(rng_);
    Data content = any_repetitive(rng_.from(most / 2, most));
    append(content, array_of(layout, most));
    append(content, any_repetitive(rng_.from(most / 2, most)));
    Options options = std::array{Options(), layout.hints(), random_hints(rng_)}[round / 6 % 3];
    options.level = level;
    round_trip(options, content);
  }
  expect_used({"repeats", "several parts"});
}

TEST_F(Repeats, InStreamsAndRanges) {
  for (int level = 1; level <= 9; ++level) {
    check_streams_and_ranges(asked(level), any_repetitive(level >= 8 ? 5000 : 30000));
    check_streams_and_ranges({.level = level}, repetitive(Repetition::kLog, 9000));
  }
  check_streams_and_ranges({}, repetitive(Repetition::kLog, kBlockSize + 9000));
}

// Slices of one text, so that what a table holds of the one before would match in the next.
TEST_F(Repeats, TheBytesDoNotDependOnWhatAContextCodedBefore) {
  const Data text = repetitive(Repetition::kLog, 12000);
  std::vector<Data> contents;
  for (int round = 0; round < 60; ++round) {
    const auto start = text.begin() + (rng_.one_in(2) ? 0 : rng_.below(2000));
    contents.emplace_back(start, start + rng_.size_up_to(10000));
    if (rng_.one_in(3)) contents.push_back(any_repetitive(rng_.size_up_to(6000)));
    if (rng_.one_in(3)) contents.push_back(contents.back());
  }
  check_independence({}, contents);
  check_independence(asked(5), contents);
  expect_used({"repeats"});
}

}  // namespace
}  // namespace hufflane::harness
