// Round trips at every length where the encoder or a kernel changes its ways.
#include <gtest/gtest.h>

#include "engine/base/levels.h"
#include "tests/harness/all_targets.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

constexpr size_t kWidestRow = 256;

TEST(Lengths, EveryOneUpToPastTwoOfTheWidestRows) {
  const Data skewed = sample(Texture::kFibonacci, 600);
  const Data audio = sample(Texture::kAudio, 600);
  AllTargets all_targets;
  for (const Method& method : main_methods()) {
    for (size_t size = 0; size <= 2 * kWidestRow + 40; ++size) {
      SCOPED_TRACE(method.name + " " + std::to_string(size));
      all_targets.set(method.at_level(static_cast<int>(1 + size % 9)));
      const Data& source = method.options.model == HFL_MODEL_PLANES ? audio : skewed;
      ASSERT_NO_THROW(all_targets.round_trip(Input(source).first(size)));
    }
  }
}

// Rows begin only at 32 of them, and widen with the output. So each width has its own stretch.
TEST(Lengths, EveryRemainderOfEveryRowWidth) {
  const std::vector<std::pair<size_t, size_t>> stretches = {
      {32, 960}, {64, 4090}, {128, 24000}, {256, 69000}};
  Rng rng(1);
  Data wide(70000);
  for (uint8_t& byte : wide) byte = static_cast<uint8_t>(rng.below(150));
  AllTargets all_targets({.model = HFL_MODEL_BYTES});
  for (const auto& [lanes, first] : stretches) {
    Data frame;
    for (size_t size = first; size <= first + lanes + 40; ++size) {
      SCOPED_TRACE(size);
      ASSERT_NO_THROW(frame = all_targets.quick_round_trip(Input(wide).first(size)));
    }
    EXPECT_TRUE(reference::decode(frame).features.contains(std::to_string(lanes) + " lanes"))
        << lanes;
  }
}

TEST(Lengths, AroundEachLevelsChunks) {
  AllTargets all_targets;
  for (int level = 1; level <= 9; ++level) {
    const size_t chunk = engine::level_of(level).bytes.chunk_size;
    // The texture changes with each chunk, so that they are not merged.
    Data source = sample(Texture::kText, chunk);
    append(source, sample(Texture::kSkewed, chunk));
    append(source, sample(Texture::kSparse, 300));
    all_targets.set({.model = HFL_MODEL_BYTES, .level = level});
    for (const size_t size : {chunk - 1, chunk, chunk + 1, chunk + 255, 2 * chunk - 1, 2 * chunk,
                              2 * chunk + 1, 2 * chunk + 257}) {
      SCOPED_TRACE(std::to_string(level) + " " + std::to_string(size));
      ASSERT_NO_THROW(all_targets.quick_round_trip(Input(source).first(size)));
    }
  }
}

TEST(Lengths, AroundBlocks) {
  Rng rng(2);
  const Data source = patchwork(2 * kBlockSize + 1, 150000, rng);
  AllTargets all_targets;
  for (const Method& method : main_methods()) {
    std::vector<size_t> sizes = {kBlockSize - 1, kBlockSize + 1};
    if (method.name == "auto")
      sizes.insert(sizes.end(),
                   {kBlockSize, 2 * kBlockSize - 1, 2 * kBlockSize, 2 * kBlockSize + 1});
    all_targets.set(method.options);
    for (const size_t size : sizes) {
      SCOPED_TRACE(method.name + " " + std::to_string(size));
      ASSERT_NO_THROW(all_targets.quick_round_trip(Input(source).first(size)));
    }
  }
}

}  // namespace
}  // namespace hufflane::harness
