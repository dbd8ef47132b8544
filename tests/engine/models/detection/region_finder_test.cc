#include "engine/models/detection/region_finder.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "engine/block/block_encoder.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/typed_data.h"

namespace hufflane::engine {
namespace {

using test::Data;

Data concatenated(std::initializer_list<Data> pieces) {
  Data all;
  for (const Data& piece : pieces) all.insert(all.end(), piece.begin(), piece.end());
  return all;
}

std::vector<Region> regions_of(const Data& block, const LayoutQuery& query = {}) {
  const test::GuardedBuffer guarded(block);
  RegionFinder finder;
  const std::span<const Region> regions = finder.find(guarded.bytes(), query);
  size_t covered = 0;
  for (const Region& region : regions) {
    EXPECT_GT(region.size, 0);
    covered += region.size;
  }
  EXPECT_EQ(covered, block.size());
  return {regions.begin(), regions.end()};
}

// Such as "w2 h1 sign, bytes", which reads better in a failure than a dump of the structures.
std::string describe(const std::vector<Region>& regions) {
  std::string text;
  for (const Region& region : regions) {
    if (!text.empty()) text += ", ";
    if (!region.layout) {
      text += "bytes";
      continue;
    }
    if (region.layout->records.size != 0) {
      text += "records of " + std::to_string(region.layout->records.size);
      continue;
    }
    const auto& [format, lead] = region.layout->planes;
    text += "w" + std::to_string(format.width) + (format.big_endian ? "be" : "") + " h" +
            std::to_string(lead);
    if (format.recoding == simd::Recoding::kMoveSign) text += " sign";
    for (size_t k = 0; k < format.delta_count(); ++k)
      text += " d" + std::to_string(format.distances[k]);
  }
  return text;
}

std::string layouts_of(const Data& block, const LayoutQuery& query = {}) {
  return describe(regions_of(block, query));
}

// Words of two-byte letters between one-byte spaces, as in Russian or Greek.
Data two_byte_text(size_t letters) {
  Data text;
  for (const uint8_t letter : test::text_bytes(letters)) {
    if (letter > ' ') text.push_back(0xD0 + letter % 2);
    text.push_back(letter > ' ' ? 0x80 + letter / 2 : letter);
  }
  return text;
}

TEST(RegionFinder, LeavesUntypedDataToTheBytesModel) {
  for (const size_t size : {1, 255, 256, 4096, 200000}) {
    for (const Data& block : {test::text_bytes(size), two_byte_text(size), test::random_bytes(size),
                              test::skewed_bytes(size), Data(size, 0)}) {
      for (const int level : {kMinLevel, kDefaultLevel, kMaxLevel}) {
        EXPECT_EQ(layouts_of(block, {.level = level}), "bytes") << size << " at level " << level;
      }
    }
  }
}

TEST(RegionFinder, FindsFloatsBehindAHeaderOfAnyLength) {
  for (const size_t width : {2, 4, 8}) {
    const Data weights = test::float_weights(150000 / width, width);
    for (size_t header = 80; header < 88; ++header) {
      const Data block = concatenated({test::text_bytes(header), weights, {1, 2, 3}});
      EXPECT_EQ(layouts_of(block), "w" + std::to_string(width) + " h" +
                                       std::to_string(header % width) + (width < 8 ? " sign" : ""));
    }
  }
}

TEST(RegionFinder, GivesALongTextHeaderItsOwnRegion) {
  const std::vector<Region> regions =
      regions_of(concatenated({test::text_bytes(6001), test::float_weights(200000, 2)}));
  ASSERT_EQ(describe(regions), "bytes, w2 h1 sign");
  EXPECT_LE(std::abs(static_cast<int>(regions[0].size) - 6001), 1024);
}

TEST(RegionFinder, FindsTheSignOfFloatsWidenedFromBf16) {
  Data block = test::float_weights(30000, 4);
  for (size_t i = 0; i < block.size(); i += 4) block[i] = block[i + 1] = 0;
  EXPECT_EQ(layouts_of(block), "w4 h0 sign");
}

TEST(RegionFinder, FindsWidthAndChannelsOfSmoothIntegers) {
  struct Case {
    size_t width;
    size_t channels;
    uint64_t step;
  };
  for (const auto [width, channels, step] :
       {Case{1, 1, 6}, Case{1, 3, 6}, Case{1, 4, 6}, Case{2, 1, 60}, Case{2, 2, 600},
        Case{2, 6, 600}, Case{2, 8, 60}, Case{4, 1, 20}, Case{4, 1, 100}, Case{4, 3, 50000},
        Case{8, 1, 1000}}) {
    const Data block = test::wandering_integers(200000 / width, width, channels, step);
    for (const int level : {kMinLevel, kDefaultLevel, kMaxLevel}) {
      EXPECT_EQ(layouts_of(block, {.level = level}),
                "w" + std::to_string(width) + " h0 d" + std::to_string(channels))
          << level;
    }
  }
}

Data byte_swapped(Data elements, size_t width) {
  for (size_t at = 0; at < elements.size(); at += width)
    std::reverse(&elements[at], &elements[at] + width);
  return elements;
}

TEST(RegionFinder, FindsEveryChannelCountWidthAndOrderBehindAHeader) {
  for (const size_t width : {1, 2, 3, 4, 8}) {
    for (size_t channels = 1; channels <= 32; ++channels) {
      const size_t header = 40 + 5 * channels;
      const bool big_endian = width > 1 && channels % 2 == 0;
      const uint64_t step = width == 1 ? 6 : uint64_t{1} << (4 * width + 1);
      const Data numbers = test::wandering_integers(150000 / width, width, channels, step);
      const Data block = concatenated(
          {test::text_bytes(header), big_endian ? byte_swapped(numbers, width) : numbers});
      for (const int level : {kMinLevel, kDefaultLevel}) {
        EXPECT_EQ(layouts_of(block, {.level = level}),
                  "w" + std::to_string(width) + (big_endian ? "be" : "") + " h" +
                      std::to_string(header % width) + " d" + std::to_string(channels));
      }
    }
  }
}

TEST(RegionFinder, FindsChannelsInAFewKilobytes) {
  for (const int level : {kDefaultLevel, kMaxLevel}) {
    EXPECT_EQ(layouts_of(test::wandering_integers(14000, 2, 7, 60), {.level = level}), "w2 h0 d7");
  }
}

TEST(RegionFinder, FindsTheSignOfBigEndianFloats) {
  EXPECT_EQ(layouts_of(byte_swapped(test::float_weights(60000, 2), 2)), "w2be h0 sign");
}

// Fields in an irregular order: constants, noise, a few values, and counters.
Data mixed_records(size_t size, size_t count) {
  Data records = test::random_bytes(size * count, size);
  const Data kinds = test::random_bytes(size, size + 1);
  for (size_t at = 0; at < records.size(); ++at) {
    const size_t field = at % size;
    const std::array<size_t, 4> values = {kinds[field], records[at],
                                          kinds[field] + records[at] % 3U * 40,
                                          at / size * (kinds[field] | 1)};
    records[at] = static_cast<uint8_t>(values[field < 4 ? field : kinds[field] / 64]);
  }
  return records;
}

// Some mixes are as well read as elements, so it is the size that counts.
TEST(RegionFinder, DoesAsWellOnRecordsOfEverySizeAsWhenToldIt) {
  BlockEncoder encoder;
  Data room(block_bound(kBlockSize));
  for (uint32_t size = 5; size <= 64; ++size) {
    const Data block =
        concatenated({test::text_bytes(size + 100), mixed_records(size, 250000 / size)});
    const size_t told =
        encoder.encode(block, 0, {.hints = {.record = size}}, room.data()).payload_size;
    EXPECT_LE(encoder.encode(block, 0, {}, room.data()).payload_size, told + told / 20)
        << size << ": " << layouts_of(block);
    EXPECT_EQ(layouts_of(block, {.hints = {.record = size}}), "records of " + std::to_string(size));
  }
}

TEST(RegionFinder, FindsACounterWhateverItsStep) {
  for (const uint64_t step : {1000ULL, 300'000'000'000ULL, 3'600'000'000'000ULL, 86'400'000ULL}) {
    Data times(200000);
    for (size_t at = 0; at < times.size(); at += 8) {
      store_le(&times[at], 1'400'000'000'000'000'000 + at / 8 * step);
    }
    EXPECT_EQ(layouts_of(times), "w8 h0 d1 d1") << step;
  }
}

TEST(RegionFinder, PredictsAFillOfSeveralBytes) {
  Data fill(100000);
  for (size_t at = 0; at < fill.size(); at += 4) store_le(&fill[at], -1e10F);
  EXPECT_NE(layouts_of(fill), "bytes");
}

// Each sample is left + above - above left, plus a little noise.
Data wandering_image(size_t row, size_t rows) {
  const Data noise = test::random_bytes(row * rows);
  const Data first_row = test::wandering_integers(row, 2, 1, 200);
  Data image(2 * row * rows);
  for (size_t y = 0; y < rows; ++y) {
    int drift = 0;
    for (size_t x = 0; x < row; ++x) {
      const size_t at = 2 * (y * row + x);
      drift += noise[at / 2] % 3 - 1;
      const uint8_t* const above = y == 0 ? &first_row[2 * x] : &image[at - 2 * row];
      store_le(&image[at], static_cast<uint16_t>(load_le<uint16_t>(above) + drift));
    }
  }
  return image;
}

TEST(RegionFinder, FindsTheRowFromLevelSevenOrTakesItFromAHint) {
  for (const uint32_t row : {181, 512, 1001}) {
    const Data image = wandering_image(row, 200);
    const std::string expected = "w2 h0 d1 d" + std::to_string(row);
    EXPECT_EQ(layouts_of(image, {.level = 7}), expected);
    EXPECT_EQ(layouts_of(image, {.hints = {.type = HFL_TYPE_U16, .row = row}}), expected);
    EXPECT_EQ(layouts_of(image, {.hints = {.row = row}}), expected);
  }
}

TEST(RegionFinder, KeepsToWhatVersionOneCanStore) {
  for (const Data& block :
       {test::wandering_integers(50000, 3, 2, 900), mixed_records(13, 9000),
        byte_swapped(test::wandering_integers(50000, 2, 1, 900), 2), wandering_image(300, 200)}) {
    for (const Region& region : regions_of(block, {.level = kMaxLevel, .format_version = 1})) {
      const ArrayLayout layout = region.layout.value_or(ArrayLayout{});
      const simd::ElementFormat& format = layout.planes.format;
      EXPECT_TRUE(layout.records.size == 0 && format.is_native() && format.delta_count() <= 1);
      EXPECT_LE(format.reach(), kMaxFirstFormDistance);
    }
  }
}

TEST(RegionFinder, FindsNumbersInSmallBuffers) {
  EXPECT_EQ(layouts_of(test::wandering_integers(2048, 2, 1, 60)), "w2 h0 d1");
  EXPECT_EQ(layouts_of(test::float_weights(2048, 2)).substr(0, 5), "w2 h0");
}

TEST(RegionFinder, DoesNotTakeABrightImageForText) {
  Data image = test::random_bytes(20000);
  for (size_t i = 0; i < image.size(); ++i) {
    image[i] =
        static_cast<uint8_t>(50 + std::abs(static_cast<int>(i / 3 % 140) - 70) + image[i] % 2);
  }
  EXPECT_EQ(layouts_of(image).substr(0, 7), "w1 h0 d");
}

TEST(RegionFinder, FollowsChangesOfTypeAndPhaseOnEveryTarget) {
  const Data block = concatenated({test::text_bytes(70001),
                                   test::float_weights(55000, 2),
                                   {0},
                                   test::float_weights(60000, 2, 2),
                                   test::float_weights(28000, 4),
                                   test::wandering_integers(55000, 2, 2, 100)});
  ASSERT_LE(block.size(), kBlockSize);
  const std::vector<Region> regions = regions_of(block);
  ASSERT_EQ(describe(regions), "bytes, w2 h1 sign, w2 h0 sign, w4 h2 sign, w2 h0 d2");
  const std::array<int, 5> true_sizes = {70001, 110001, 120000, 112000, 110000};
  for (size_t i = 0; i < regions.size(); ++i) {
    EXPECT_LE(std::abs(static_cast<int>(regions[i].size) - true_sizes[i]), 2048) << i;
  }
  test::for_each_target([&] { EXPECT_EQ(regions_of(block), regions); });
}

TEST(RegionFinder, CoversABlockWhoseTypeChangesInEveryPiece) {
  Data block;
  for (size_t piece = 0; piece < RegionFinder::kMaxPieces; ++piece) {
    const size_t width = piece % 2 == 0 ? 2 : 4;
    block = concatenated(
        {block, test::float_weights(kBlockSize / RegionFinder::kMaxPieces / width, width, piece)});
  }
  EXPECT_EQ(regions_of(block, {.level = 7}).size(), RegionFinder::kMaxPieces);
}

TEST(RegionFinder, GivesEveryRegionALayoutWhenPlanesAreForced) {
  for (const size_t size : {1, 255, 256, 100000}) {
    EXPECT_EQ(layouts_of(test::text_bytes(size), {.needs_layout = true}), "w1 h0");
  }
  EXPECT_EQ(layouts_of(test::float_weights(50000, 2), {.needs_layout = true}), "w2 h0 sign");
}

TEST(RegionFinder, ATypeFixesTheWidthWhateverTheData) {
  const std::vector<std::pair<hfl_type, int>> widths = {
      {HFL_TYPE_BF16, 2}, {HFL_TYPE_F16, 2}, {HFL_TYPE_F32, 4}, {HFL_TYPE_F64, 8}, {HFL_TYPE_I8, 1},
      {HFL_TYPE_I16, 2},  {HFL_TYPE_I32, 4}, {HFL_TYPE_I24, 3}, {HFL_TYPE_U64, 8}};
  for (const Data& block : {Data{1}, test::text_bytes(70000), test::float_weights(20000, 4)}) {
    for (const auto& [type, width] : widths) {
      for (const Region& region : regions_of(block, {.hints = {.type = type}})) {
        EXPECT_EQ(region.layout.value().planes.format.width, width);
      }
    }
  }
}

TEST(RegionFinder, ATypeLeavesPhaseAndDeltaToBeFound) {
  const Data weights = concatenated({{0}, test::float_weights(50000, 2)});
  EXPECT_EQ(layouts_of(weights, {.hints = {.type = HFL_TYPE_BF16}}), "w2 h1 sign");
  EXPECT_EQ(layouts_of(weights, {.hints = {.type = HFL_TYPE_I16}}), "w2 h1");
  const Data sound = concatenated({{0}, test::wandering_integers(50000, 2, 2, 300)});
  EXPECT_EQ(layouts_of(sound, {.hints = {.type = HFL_TYPE_I16}}), "w2 h1 d2");
}

}  // namespace
}  // namespace hufflane::engine
