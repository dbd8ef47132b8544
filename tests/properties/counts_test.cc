// Round trips of contents whose counts are extreme.
#include <gtest/gtest.h>

#include "tests/harness/all_targets.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

// Returns the size of the largest frame.
size_t round_trip_every_way(const Data& content) {
  AllTargets all_targets;
  size_t largest = 0;
  for (const Method& method : main_methods()) {
    for (const int level : {1, 5, 9}) {
      SCOPED_TRACE(method.name + " " + std::to_string(level));
      all_targets.set(method.at_level(level));
      EXPECT_NO_THROW(largest = std::max(largest, all_targets.round_trip(content).size()));
    }
  }
  return largest;
}

TEST(Counts, OneSymbol) {
  EXPECT_LT(round_trip_every_way(Data(20001, 0)), 200U);
  EXPECT_LT(round_trip_every_way(Data(3000, 255)), 200U);
}

TEST(Counts, AllEqual) {
  const Data content = sample(Texture::kFlat, 256 * 40);
  EXPECT_LE(round_trip_every_way(content), content.size() + 32);
}

// These would make a tree 20 deep. The entropy is 2.5 bits a byte.
TEST(Counts, Fibonacci) {
  const Data content = sample(Texture::kFibonacci, 28656);
  EXPECT_LT(round_trip_every_way(content), content.size() * 4 / 10);
}

// One lane then takes the longest codewords in every row, and the others the shortest.
TEST(Counts, AllRareSymbolsInOneLane) {
  AllTargets all_targets;
  for (const size_t size : {4000, 40000, 500000}) {
    for (const size_t place : {0, 255}) {
      Rng rng(size);
      Data content(size);
      for (size_t i = 0; i < size; ++i) {
        content[i] = static_cast<uint8_t>(i % 256 == place ? rng.from(2, 255) : rng.below(2));
      }
      for (const int level : {1, 5, 9}) {
        if (level == 9 && size > 40000) continue;
        SCOPED_TRACE(std::to_string(size) + " " + std::to_string(level));
        all_targets.set({.model = HFL_MODEL_BYTES, .level = level});
        EXPECT_LT(all_targets.quick_round_trip(content).size(), size / 3);
      }
    }
  }
}

// Level 1 counts a small share of the bytes, so it cannot have seen most of these.
TEST(Counts, SymbolsThatTheSampleMissed) {
  AllTargets all_targets({.model = HFL_MODEL_BYTES, .level = 1});
  for (const Texture texture : {Texture::kText, Texture::kConstant}) {
    Data content = sample(texture, 140000);
    content.back() = 0xFF;
    EXPECT_LT(all_targets.round_trip(content).size(), content.size() * 3 / 4);
    for (size_t value = 0; value < 256; ++value)
      content[100 + 541 * value] = static_cast<uint8_t>(value);
    EXPECT_LT(all_targets.round_trip(content).size(), content.size() * 3 / 4);
  }
}

}  // namespace
}  // namespace hufflane::harness
