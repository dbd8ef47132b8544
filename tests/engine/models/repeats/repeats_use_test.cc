// Which levels and models take repeats, as a caller of hfl_compress sees it.
#include <gtest/gtest.h>

#include <hufflane/hufflane.hpp>
#include <set>

#include "engine/frame/frame_parser.h"
#include "engine/parts/parts.h"
#include "tests/support/each_target.h"
#include "tests/support/rng.h"
#include "tests/support/typed_data.h"

namespace hufflane::test {
namespace {

using engine::PartKind;
using Choices = std::initializer_list<std::pair<hfl_option, int64_t>>;

Data one_after_another(const Data& first, const Data& second) {
  Data both = first;
  both.insert(both.end(), second.begin(), second.end());
  return both;
}

Data frame_from(Context& context, const Data& content) {
  Data frame = context.compress_to_vector(content).value();
  EXPECT_TRUE(context.decompress_to_vector(frame, content.size()).value() == content);
  return frame;
}

Data frame_of(const Data& content, Choices choices = {}) {
  Context context = Context::create().value();
  for (const auto& [option, value] : choices) EXPECT_TRUE(context.set(option, value));
  return frame_from(context, content);
}

// Of the parts in the blocks' payloads.
std::set<PartKind> kinds_in(Bytes frame) {
  std::set<PartKind> kinds;
  engine::FrameParser parser;
  for (std::optional<engine::BlockHeader> block; parser.parse(frame, block) == HFL_OK && block;
       block.reset()) {
    Data content(block->content_size);
    EXPECT_TRUE(engine::for_each_part(frame.first(block->payload_size), content,
                                      [&](PartKind kind, Bytes /*body*/, MutableBytes /*out*/) {
                                        kinds.insert(kind);
                                        return true;
                                      }));
    frame = frame.subspan(block->payload_size);
  }
  return kinds;
}

bool takes_repeats(const Data& content, Choices choices = {}) {
  return kinds_in(frame_of(content, choices)).contains(PartKind::kRepeats);
}

// Skewed bytes, of which about a quarter repeat earlier ones.
Data with_some_repeats(size_t size) {
  Data data = skewed_bytes(size, 200);
  Rng rng(1);
  for (size_t at = 400; at + 20 < size; at += rng.from(60, 100)) {
    std::copy_n(&data[at - rng.from(20, std::min<size_t>(at, 20000))], 20, &data[at]);
  }
  return data;
}

TEST(RepeatsUse, TheFastLevelsAndModelsAndOlderVersionsNeverLook) {
  const Data log = log_lines(40000);
  for (int level = 1; level <= 9; ++level) {
    EXPECT_EQ(takes_repeats(log, {{HFL_LEVEL, level}}), level >= 4) << level;
    EXPECT_TRUE(takes_repeats(log, {{HFL_LEVEL, level}, {HFL_MODEL, HFL_MODEL_REPEATS}})) << level;
    for (const hfl_model model : {HFL_MODEL_BYTES, HFL_MODEL_PLANES}) {
      EXPECT_FALSE(takes_repeats(log, {{HFL_LEVEL, level}, {HFL_MODEL, model}})) << level;
    }
    EXPECT_FALSE(takes_repeats(log, {{HFL_LEVEL, level}, {HFL_FORMAT_VERSION, 1 + level % 2}}));
  }
}

TEST(RepeatsUse, TheModelNeedsVersion3) {
  Context context = Context::create().value();
  ASSERT_TRUE(context.set(HFL_MODEL, HFL_MODEL_REPEATS) && context.set(HFL_FORMAT_VERSION, 2));
  EXPECT_EQ(context.compress_to_vector(log_lines(100)).status(), HFL_ERROR_OPTIONS_CONFLICT);
}

TEST(RepeatsUse, ASmallGainIsLeftToLevel6) {
  const Data content = with_some_repeats(300000);
  EXPECT_FALSE(takes_repeats(content));
  EXPECT_LT(frame_of(content, {{HFL_LEVEL, 6}}).size(), frame_of(content).size() * 9 / 10);
}

TEST(RepeatsUse, SmallBuffersTakeThem) {
  for (const size_t size : {2000, 4096, 16384, 65536}) {
    const Data log = log_lines(size);
    EXPECT_LT(frame_of(log).size(), frame_of(log, {{HFL_LEVEL, 3}}).size() * 6 / 10) << size;
  }
}

TEST(RepeatsUse, NoiseDoesNotHideTheRepeatsBehindIt) {
  const Data noise = random_bytes(200000);
  const Data log = log_lines(20000);
  for (const int level : {1, 5, 7}) {
    const Choices repeats = {{HFL_LEVEL, level}, {HFL_MODEL, HFL_MODEL_REPEATS}};
    EXPECT_LT(frame_of(one_after_another(noise, log), repeats).size(),
              noise.size() + log.size() / 4);
  }
}

TEST(RepeatsUse, AHarderSearchIsSmaller) {
  const Data log = log_lines(150000);
  size_t before = SIZE_MAX;
  for (const int level : {3, 5, 7, 8}) {
    const size_t size = frame_of(log, {{HFL_LEVEL, level}}).size();
    EXPECT_LT(size, before - before / 100) << level;
    before = size;
  }
}

TEST(RepeatsUse, TheyCompeteWithLayoutsHintedOrNot) {
  const Data wave = wandering_integers(100000, 2, 1, 40);
  Data tiled;
  for (int i = 0; i < 40; ++i) tiled.insert(tiled.end(), wave.begin(), wave.begin() + 5002);
  for (const int level : {5, 6, 7}) {
    for (const hfl_type type : {HFL_TYPE_AUTO, HFL_TYPE_I16}) {
      EXPECT_FALSE(takes_repeats(wave, {{HFL_LEVEL, level}, {HFL_TYPE, type}}));
      EXPECT_LT(frame_of(tiled, {{HFL_LEVEL, level}, {HFL_TYPE, type}}).size(), 5500);
    }
  }
}

TEST(RepeatsUse, AnArrayThatRepeatsAtADistanceTakesThem) {
  const Data slice = wandering_integers(45001, 2, 1, 400);
  Data stack;
  for (int i = 0; i < 5; ++i) stack.insert(stack.end(), slice.begin(), slice.end());
  EXPECT_LT(frame_of(stack).size(), frame_of(stack, {{HFL_LEVEL, 3}}).size() * 6 / 10);
}

TEST(RepeatsUse, EachRegionOfABlockTakesItsOwnWay) {
  const Data wave = wandering_integers(100000, 2, 1, 40);
  const Data log = log_lines(200000);
  const size_t apart = frame_of(wave).size() + frame_of(log).size();
  for (const Data& both : {one_after_another(wave, log), one_after_another(log, wave)}) {
    const Data frame = frame_of(both);
    EXPECT_EQ(kinds_in(frame), (std::set{PartKind::kPlanes, PartKind::kRepeats}));
    EXPECT_LT(frame.size(), apart + apart / 20);
  }
}

TEST(RepeatsUse, BytesDependOnNeitherTheTargetNorEarlierCalls) {
  const Data log = log_lines(30000);
  for (int level = 4; level <= 9; ++level) {
    const Data fresh = frame_of(log, {{HFL_LEVEL, level}});
    Context used = Context::create().value();
    ASSERT_TRUE(used.set(HFL_LEVEL, level));
    frame_from(used, one_after_another(log_lines(3001, 2), log));
    for_each_target([&] { EXPECT_TRUE(frame_from(used, log) == fresh) << level; });
  }
}

// Every place has the same first bytes as thousands before it, and few have a long match.
TEST(RepeatsUse, TheHighestLevelDoesNotLoseOnVeryRegularData) {
  Data counted;
  for (uint32_t i = 0; i < 6000; ++i) {
    counted.insert(counted.end(), {'h', 'a', 's', 'h', 0, static_cast<uint8_t>(i * 7 >> 8),
                                   static_cast<uint8_t>(i * 7)});
  }
  Data runs;
  for (size_t i = 0; i < 600; ++i) runs.insert(runs.insert(runs.end(), i % 127, 'a'), 'b');
  for (const Data& content : {counted, runs}) {
    const size_t lazy = frame_of(content, {{HFL_LEVEL, 7}, {HFL_MODEL, HFL_MODEL_REPEATS}}).size();
    EXPECT_LE(frame_of(content, {{HFL_LEVEL, 9}, {HFL_MODEL, HFL_MODEL_REPEATS}}).size(), lazy);
  }
}

// A hint once turned the other models off, and the context model is by far the best here.
TEST(RepeatsUse, ARightHintCostsNothingAtTheHighestLevel) {
  Data chain(40000);
  Rng rng(1);
  for (size_t i = 1; i < chain.size(); ++i) {
    chain[i] = static_cast<uint8_t>((chain[i - 1] * 7 + 11 * rng.below(4)) % 31);
  }
  const Data hinted = frame_of(chain, {{HFL_LEVEL, 9}, {HFL_TYPE, HFL_TYPE_U8}});
  EXPECT_EQ(kinds_in(hinted), std::set{PartKind::kContext});
  EXPECT_LE(hinted.size(), frame_of(chain, {{HFL_LEVEL, 9}}).size());
}

}  // namespace
}  // namespace hufflane::test
