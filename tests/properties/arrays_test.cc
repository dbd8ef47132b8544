// Round trips of arrays and sparse data, with right hints, wrong ones and none.
#include "tests/harness/arrays.h"

#include <gtest/gtest.h>

#include "tests/harness/samples.h"
#include "tests/properties/round_trips.h"

namespace hufflane::harness {
namespace {

class Arrays : public RoundTrips {
 protected:
  // At any level, with the model free or fixed.
  void round_trip_any_way(Options options, Input content) {
    options.level = static_cast<int>(rng_.from(1, 9));
    options.model = rng_.one_in(2) ? HFL_MODEL_AUTO : HFL_MODEL_PLANES;
    round_trip(options, content);
  }

  void round_trip_hinted(const ArrayLayout& layout, size_t size) {
    round_trip_any_way(layout.hints(), array_of(layout, size, rng_()));
  }

  void expect_all_new_models_used() const {
    expect_used({"sparse: depth 1", "sparse: depth 2", "records", "planes 2: masked",
                 "planes 2: width 3", "planes 2: big-endian", "planes 2: sign move",
                 "planes 2: deltas 2", "planes 2: deltas 3"});
  }
};

TEST_F(Arrays, TypicalOnesShrinkAndTakeEveryNewModel) {
  for (const auto& [name, layout] : typical_layouts()) {
    SCOPED_TRACE(name);
    const Data content = array_of(layout, 60000);
    const size_t as_bytes =
        Codec({.model = HFL_MODEL_BYTES, .version = 1}).compress(content).bytes.size();
    EXPECT_LT(round_trip(layout.hints(), content), as_bytes);
    round_trip({}, content);
  }
  expect_all_new_models_used();
  expect_used({"nibbles"});
}

TEST_F(Arrays, EverySmallLength) {
  for (const auto& [name, layout] : typical_layouts()) {
    SCOPED_TRACE(name);
    const Data source = array_of(layout, 330);
    for (size_t size = 0; size <= source.size() && !HasFailure(); ++size) {
      round_trip_any_way(layout.hints(), Input(source).first(size));
      if (size % 4 == 0) round_trip_any_way({}, Input(source).first(size));
    }
  }
}

TEST_F(Arrays, EveryTypeAtSmallLengthsAndEveryRemainder) {
  for (const hfl_type type : all_types()) {
    for (size_t size = 0; size <= 70 && !HasFailure(); ++size) {
      const ArrayLayout layout{.type = type,
                               .motion = static_cast<Motion>(size % kMotions),
                               .channels = rng_.from(1, 3),
                               .row = 9,
                               .rarity = rng_.one_in(3) ? size_t{10} : 1};
      round_trip_hinted(layout, size);
      round_trip_hinted(layout, 1530 + size);
    }
  }
  expect_used({"planes 2: width 1", "planes 2: width 2", "planes 2: width 3", "planes 2: width 4",
               "planes 2: width 8", "planes 2: big-endian", "planes 2: masked", "planes 2: tail"});
}

TEST_F(Arrays, Around8KiBAndCutAnywhere) {
  for (const auto& [name, layout] : typical_layouts()) {
    SCOPED_TRACE(name);
    const Data source = array_of(layout, 17000);
    for (const size_t size : {8127, 8128, 8191, 8192, 8193, 8256, 8257, 16383, 16384, 16385}) {
      round_trip_any_way(layout.hints(), Input(source).first(size));
      round_trip_any_way({}, Input(source).subspan(rng_.below(9), size));
    }
  }
}

// Most sample sizes do not divide a block, so the second block starts inside a sample.
TEST_F(Arrays, AroundBlocks) {
  const std::array<size_t, 4> sizes = {kBlockSize - 1, kBlockSize, kBlockSize + 1,
                                       kBlockSize + 9001};
  for (const auto& [name, layout] : typical_layouts()) {
    SCOPED_TRACE(name);
    const Data source = array_of(layout, sizes.back());
    round_trip(layout.hints(), source);
    round_trip(layout.hints(), Input(source).first(sizes[rng_.below(3)]));
    round_trip({}, Input(source).first(sizes[rng_.below(4)]));
  }
}

TEST_F(Arrays, EveryChannelCountAndRow) {
  std::vector<size_t> counts = {127, 128, 129, 255, 256, 257, 1023, 2048, 2049};
  for (size_t count = 1; count <= 70; ++count) counts.push_back(count);
  for (const size_t count : counts) {
    for (const hfl_type type : {HFL_TYPE_U8, all_types()[count % all_types().size()]}) {
      const size_t size = 3000 + 4 * count * width_of(type) + rng_.below(64);
      const Motion motion = rng_.one_in(2) ? Motion::kWalk : Motion::kSlope;
      round_trip_hinted({.type = type, .motion = motion, .channels = count}, size);
      round_trip_hinted({type, Motion::kImage, rng_.from(1, 4), count}, size);
    }
  }
  expect_used({"planes 2: deltas 1", "planes 2: deltas 2", "planes 2: deltas 3"});
}

TEST_F(Arrays, EveryRecordSize) {
  for (size_t record = 1; record <= HFL_MAX_RECORD && !HasFailure(); ++record) {
    const ArrayLayout layout{.row = rng_.one_in(4) ? size_t{12} : 0, .record = record};
    round_trip_hinted(layout, rng_.from(record - 1, 2 * record));
    round_trip_hinted(layout, 2000 + 50 * record + rng_.below(record));
  }
  expect_used({"records", "records: tail", "column: kind 3"});
}

TEST_F(Arrays, SparseDataOfEveryDensity) {
  for (const size_t rarity : {2, 3, 5, 9, 30, 100, 1000, 10000, 1000000}) {
    for (const uint8_t common : Data{0x00, 0x20, 0xFF}) {
      Data content = array_of({.motion = Motion::kNone, .rarity = rarity}, rng_.from(20000, 40000));
      // The mask's first and last bits.
      (common == 0 ? content.front() : content.back()) = 1;
      for (uint8_t& byte : content) byte ^= common;
      for (const int level : {1, 5, 9}) round_trip({.level = level}, content);
    }
  }
  expect_used({"sparse: depth 1", "sparse: depth 2", "sparse: depth 3"});
}

// The round-trip fuzzer draws from the same two generators.
TEST_F(Arrays, AnyLayoutWithRightWrongAndNoHints) {
  for (int round = 0; round < 150 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    const ArrayLayout layout = random_layout(rng_);
    const Data content = array_of(layout, rng_.from(1, 30000), round);
    round_trip_any_way(layout.hints(), content);
    round_trip_any_way(random_hints(rng_), content);
    round_trip_any_way({}, content);
  }
  expect_all_new_models_used();
}

// Channels times row can pass a distance's 24 bits, and 32 bits too.
TEST_F(Arrays, TheLargestHints) {
  const Data content = array_of({.type = HFL_TYPE_I16, .channels = 2}, 3001);
  for (const size_t row : {0, 1, 256, 65536, 1 << 24, (1 << 24) + 1, HFL_MAX_ROW}) {
    for (const size_t size : {size_t{1}, content.size()}) {
      const Input input = Input(content).first(size);
      for (const hfl_type type : {HFL_TYPE_AUTO, HFL_TYPE_U8, big_endian(HFL_TYPE_I64)}) {
        for (const size_t channels : {1, 256, 32768, HFL_MAX_CHANNELS})
          round_trip_any_way({.type = type, .channels = channels, .row = row}, input);
      }
      round_trip_any_way({.row = row, .record = HFL_MAX_RECORD}, input);
    }
  }
}

TEST_F(Arrays, WrongHintsOnAnyContentAndAcrossBlocks) {
  for (size_t round = 0; round < 20 * kTextures && !HasFailure(); ++round) {
    const Data content =
        sample(static_cast<Texture>(round % kTextures), rng_.size_up_to(12000), round);
    round_trip_any_way(random_hints(rng_), content);
  }
  const Data content = patchwork(kBlockSize + 70001, 100000, rng_);
  round_trip({.type = HFL_TYPE_I24, .channels = HFL_MAX_CHANNELS, .row = 2}, content);
  round_trip({.type = HFL_TYPE_U8, .channels = 3, .row = 174762}, content);
  round_trip({.row = HFL_MAX_ROW, .record = HFL_MAX_RECORD}, content);
}

// The reference decoder would also refuse a newer part in such a frame.
TEST_F(Arrays, Version1HoldsNothingNewer) {
  for (const auto& [name, layout] : typical_layouts()) {
    SCOPED_TRACE(name);
    const Data content = array_of(layout, 20001);
    for (const Options& options : {layout.hints(), random_hints(rng_), Options()})
      round_trip_any_way(for_version(1, options), content);
    for (const Method& method : main_methods())
      round_trip(for_version(1, method.options), Input(content).first(6000));
  }
  for (const hfl_type type : all_types())
    round_trip_any_way(for_version(1, {.type = type}), array_of({.type = type}, 2001));
  round_trip({.version = 1}, {});
  expect_used({"version 1", "planes: delta", "planes: sign move"});
  expect_unused(version_2_features());
  expect_unused(version_3_features());
}

TEST_F(Arrays, Version1RefusesTheHintsThatItCannotFollow) {
  const Data content = array_of({}, 1000);
  for (Options options :
       {Options{.channels = 2}, Options{.row = 10}, Options{.record = 5},
        Options{.type = HFL_TYPE_I24}, Options{.type = big_endian(HFL_TYPE_U16)}}) {
    options.version = 1;
    EXPECT_EQ(Codec(options).compress(content).status, HFL_ERROR_OPTIONS_CONFLICT)
        << describe(options, content.size());
  }
}

TEST_F(Arrays, StreamsAndThreadsWriteTheSameBytesInEveryVersion) {
  for (const ArrayLayout& layout :
       {ArrayLayout{.type = HFL_TYPE_I24, .channels = 2},
        ArrayLayout{.motion = Motion::kNone, .rarity = 50}, ArrayLayout{.record = 13}}) {
    const Data content = array_of(layout, kBlockSize + 20000);
    for (const int version : {1, 2, 3}) {
      Options options = for_version(version, layout.hints());
      SCOPED_TRACE(describe(options, content.size()));
      const Outcome frame = Codec(options).compress(content);
      const reference::Result result = reference::decode(frame.bytes);
      EXPECT_TRUE(result.status == HFL_OK && result.content == content);
      EXPECT_TRUE(result.features.contains("version " + std::to_string(version)));

      options.threads = 2;
      Codec codec(options);
      EXPECT_TRUE(codec.compress(content) == frame);
      EXPECT_TRUE(codec.compress_stream(content, Rng(1), 200000, false) == frame);
      // Flushes make blocks start anywhere in a sample.
      const Data flushed = codec.compress_stream(content, Rng(1), 100000, true).bytes;
      EXPECT_TRUE(codec.decompress(flushed, content.size()).bytes == content);
    }
  }
}

}  // namespace
}  // namespace hufflane::harness
