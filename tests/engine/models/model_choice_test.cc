// What the models promise to a caller of hfl_compress, on made-up files.
#include <gtest/gtest.h>

#include <hufflane/hufflane.hpp>
#include <string>

#include "engine/frame/headers.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/rng.h"
#include "tests/support/typed_data.h"

namespace hufflane::test {
namespace {

constexpr std::array kForcedModels = {HFL_MODEL_BYTES, HFL_MODEL_PLANES, HFL_MODEL_CONTEXT,
                                      HFL_MODEL_PAIRS};
constexpr std::array kTypes = {HFL_TYPE_BF16, HFL_TYPE_F16, HFL_TYPE_F32, HFL_TYPE_F64, HFL_TYPE_I8,
                               HFL_TYPE_I16,  HFL_TYPE_I32, HFL_TYPE_I24, HFL_TYPE_U64};

Data joined(std::initializer_list<Data> pieces) {
  Data all;
  for (const Data& piece : pieces) all.insert(all.end(), piece.begin(), piece.end());
  return all;
}

// Like those of .npy and .safetensors files: a few binary bytes, then text.
Data file_header(size_t size) {
  Data header = text_bytes(size);
  std::fill_n(header.begin(), std::min<size_t>(size, 8), 0);
  return header;
}

// Independent bell-shaped 16-bit integers around `middle`: their high bytes have two values.
Data small_integers(size_t count, int middle, int spread) {
  Data data = random_bytes(2 * count);
  for (size_t i = 0; i < data.size(); i += 2) {
    store_le(&data[i], static_cast<uint16_t>(middle + data[i] % spread - data[i + 1] % spread));
  }
  return data;
}

// Mostly zeros, as in a scanned page.
Data sparse_bytes(size_t size) {
  Data data = random_bytes(size);
  for (uint8_t& byte : data) byte = byte < 8 ? byte : 0;
  return data;
}

class ModelChoice : public testing::Test {
 protected:
  struct Options {
    hfl_model model = HFL_MODEL_AUTO;
    hfl_type type = HFL_TYPE_AUTO;
    int level = 5;
    int threads = 1;
  };

  // Compresses into exactly hfl_compress_bound bytes, and checks the round trip.
  Data compressed(const Data& content, const Options& options) {
    EXPECT_TRUE(context_.set(HFL_MODEL, options.model));
    EXPECT_TRUE(context_.set(HFL_TYPE, options.type));
    EXPECT_TRUE(context_.set(HFL_LEVEL, options.level));
    EXPECT_TRUE(context_.set(HFL_THREADS, options.threads));
    const GuardedBuffer room(compress_bound(content.size()));
    const size_t size = context_.compress(content, room.bytes()).value();
    Data frame(room.data(), room.data() + size);
    EXPECT_TRUE(context_.decompress_to_vector(frame, content.size()).value() == content);
    return frame;
  }

  size_t size_of(const Data& content, const Options& options) {
    return compressed(content, options).size();
  }
  size_t size_of(const Data& content) { return size_of(content, Options()); }

 private:
  Context context_ = Context::create().value();
};

TEST_F(ModelChoice, FindsEachTypeWithNoFlag) {
  struct Case {
    Data content;
    hfl_type type;
    size_t most_percent;
  };
  for (const auto& [content, type, most_percent] :
       {Case{float_weights(60000, 2), HFL_TYPE_BF16, 65},
        Case{float_weights(30000, 4), HFL_TYPE_F32, 83},
        Case{float_weights(15000, 8), HFL_TYPE_F64, 89},
        Case{wandering_integers(120000, 1, 3, 6), HFL_TYPE_I8, 47},
        Case{wandering_integers(60000, 2, 2, 100), HFL_TYPE_I16, 49},
        Case{small_integers(60000, 32768, 4), HFL_TYPE_I16, 25},
        Case{wandering_integers(30000, 4, 1, 100), HFL_TYPE_I32, 32}}) {
    SCOPED_TRACE(type);
    const size_t size = size_of(content);
    EXPECT_LE(size, content.size() * most_percent / 100);
    EXPECT_LE(size, size_of(content, {.type = type}) + size / 200);
    EXPECT_LT(size, size_of(content, {.model = HFL_MODEL_BYTES}) - size / 20);
  }
}

TEST_F(ModelChoice, AHeaderAndARaggedEndCostLittleMoreThanTheirOwnSize) {
  for (const Data& numbers : {float_weights(75000, 2), float_weights(37500, 4),
                              wandering_integers(75000, 2, 2, 100), small_integers(75000, 0, 32)}) {
    const size_t bare = size_of(numbers);
    for (const size_t header : {1, 2, 3, 44, 45, 47, 128, 131, 1001, 4099, 40002}) {
      const Data file = joined({file_header(header), numbers, Data(header % 3, 0)});
      EXPECT_LE(size_of(file), bare + header + bare / 100) << bare << " after " << header;
    }
  }
}

TEST_F(ModelChoice, MixedTypesTakeAboutWhatTheyTakeApart) {
  Data file = file_header(333);
  size_t apart = file.size();
  for (const Data& tensor :
       {float_weights(150000, 2), float_weights(70000, 4), text_bytes(150001),
        wandering_integers(120000, 2, 2, 300), skewed_bytes(99999), float_weights(30000, 8)}) {
    file = joined({file, tensor});
    apart += size_of(tensor);
  }
  ASSERT_GT(file.size(), 2 * engine::kBlockSize);
  const Data frame = compressed(file, {});
  // The second cut between blocks leaves 21 KB of skewed bytes: too few to be told from the floats.
  EXPECT_LE(frame.size(), apart + apart / 100 + 21000 / 3);
  for_each_target([&] { EXPECT_TRUE(compressed(file, {.threads = 2}) == frame); });
}

TEST_F(ModelChoice, LeavesTextWithoutRepeatsToTheBytesModel) {
  for (const size_t size : {300, 5000, 600000}) {
    // Words would repeat, so the letters are shuffled.
    Data text = text_bytes(size);
    Rng(size).shuffle(text);
    EXPECT_TRUE(compressed(text, {}) == compressed(text, {.model = HFL_MODEL_BYTES})) << size;
  }
}

// Like a program: stretches of code and text, and between them a small table with a clear period.
Data program_like(uint64_t seed) {
  Rng rng(seed);
  const size_t period = 8 * rng.from(3, 7);
  Data table(rng.from(3000, 9000));
  for (size_t at = 0; at < table.size(); ++at) {
    table[at] =
        at % period < 2 ? rng.byte() : static_cast<uint8_t>(at % period % 8 == 0 ? at % period : 0);
  }
  return joined({skewed_bytes(rng.from(5000, 15000), 256, seed), table,
                 skewed_bytes(rng.from(5000, 25000), 256, seed), text_bytes(rng.from(2000, 9000))});
}

// A sample can always fall on the table by chance, so this is about the total.
TEST_F(ModelChoice, ATableInOtherContentSeldomMakesAllOfItAnArray) {
  size_t by_default = 0;
  size_t as_bytes = 0;
  for (uint64_t seed = 1; seed <= 60; ++seed) {
    const Data content = program_like(seed);
    by_default += size_of(content);
    as_bytes += size_of(content, {.model = HFL_MODEL_BYTES});
  }
  EXPECT_LE(by_default, as_bytes + as_bytes / 1000);
}

TEST_F(ModelChoice, TakesTheSparsePartInPlainBytesAtEveryLevel) {
  const Data content = sparse_bytes(300000);
  for (int level = 1; level <= 9; ++level) {
    // Its entropy is 3.2% of its size, and one code for each byte cannot get under 12.5%.
    EXPECT_LT(size_of(content, {.level = level}), content.size() * 4 / 100) << level;
    EXPECT_GT(size_of(content, {.model = HFL_MODEL_BYTES, .level = level}), content.size() / 8);
  }
}

TEST_F(ModelChoice, AnyNumberOfChannelsTakesAboutTheSameSize) {
  const size_t mono = size_of(wandering_integers(100000, 2, 1, 40));
  for (const size_t channels : {2, 5, 7, 9, 10, 11, 12, 31}) {
    for (const int level : {1, 5}) {
      EXPECT_LE(size_of(wandering_integers(100000, 2, channels, 40), {.level = level}),
                mono + mono / 30)
          << channels;
    }
  }
}

TEST_F(ModelChoice, TheHighestLevelIsAsSmallAsEveryModel) {
  for (const Data& content :
       {text_bytes(30001), sparse_bytes(30001), float_weights(15000, 2), skewed_bytes(30000),
        wandering_integers(15000, 2, 2, 50), random_bytes(9000), text_bytes(200), Data(5000, 1),
        joined({text_bytes(20001), float_weights(8000, 4)})}) {
    const Data best = compressed(content, {.level = 9});
    for (const hfl_model model : kForcedModels) {
      const size_t forced = size_of(content, {.model = model, .level = 9});
      EXPECT_LE(best.size(), forced + forced / 200) << content.size() << " under " << model;
    }
    for_each_target([&] { EXPECT_TRUE(compressed(content, {.level = 9}) == best); });
  }
}

TEST_F(ModelChoice, TheHighestLevelChoosesForEachBlock) {
  const Data text = text_bytes(engine::kBlockSize);
  const Data sparse = sparse_bytes(50000);
  EXPECT_LE(
      size_of(joined({text, sparse}), {.level = 9}),
      size_of(text, {.model = HFL_MODEL_CONTEXT}) + size_of(sparse, {.model = HFL_MODEL_PAIRS}));
}

TEST_F(ModelChoice, AnyModelOrTypeTakesUnsuitableDataWithinTheBound) {
  std::vector<Options> choices;
  for (const int level : {1, 5, 9}) {
    for (const hfl_model model : kForcedModels) choices.push_back({.model = model, .level = level});
  }
  for (const hfl_type type : kTypes) choices.push_back({.type = type});
  for (const size_t size : {0, 1, 2, 3, 7, 9, 255, 257, 2049, 9001}) {
    for (const Data& content : {random_bytes(size), text_bytes(size), Data(size, 0x80)}) {
      for (const Options& options : choices) {
        const Data frame = compressed(content, options);
        for_each_target([&] { EXPECT_TRUE(compressed(content, options) == frame) << size; });
      }
    }
  }
}

TEST_F(ModelChoice, NoModelMakesWholeBlocksOfNoiseLargerThanStoringThem) {
  const Data noise = random_bytes(engine::kBlockSize + 1);
  const size_t stored = size_of(noise, {.model = HFL_MODEL_BYTES});
  for (const hfl_model model : kForcedModels) EXPECT_EQ(size_of(noise, {.model = model}), stored);
  for (const hfl_type type : kTypes) EXPECT_EQ(size_of(noise, {.type = type}), stored);
}

}  // namespace
}  // namespace hufflane::test
