#include "engine/models/bytes/bytes_encoder.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "engine/code/global_code.h"
#include "engine/models/lists/part_decoder.h"
#include "simd/lanes/lanes.h"
#include "tests/support/each_target.h"
#include "tests/support/rng.h"
#include "tests/support/test_data.h"

namespace hufflane::engine {
namespace {

constexpr size_t kStretch = 128 << 10;

test::Data one_after_another(std::initializer_list<test::Data> pieces) {
  test::Data all;
  for (const test::Data& piece : pieces) all.insert(all.end(), piece.begin(), piece.end());
  return all;
}

struct PartList {
  std::vector<PartKind> kinds;
  size_t size = 0;
};

// Also checks that the parts give the content back.
PartList parts_of(const test::Data& content, int level, const ByteLengths* code = nullptr) {
  test::Data payload(content.size() + 100);
  PartWriter writer(payload, content.size());
  BytesEncoder encoder;
  EXPECT_TRUE(code == nullptr ? encoder.encode(content, level, writer)
                              : encoder.encode_with(*code, content, level, writer));
  PartList parts{{}, writer.size()};
  test::Data restored(content.size());
  EXPECT_TRUE(for_each_part(Bytes(payload).first(parts.size), restored,
                            [&](PartKind kind, Bytes /*body*/, MutableBytes /*out*/) {
                              parts.kinds.push_back(kind);
                              return true;
                            }));
  EXPECT_TRUE(PartDecoder().decode(Bytes(payload).first(parts.size), restored, {1, kInPlain}));
  EXPECT_TRUE(restored == content);
  return parts;
}

TEST(Segmenter, ChangesTheCodeWhereTheDataChangesAndOnlyThere) {
  const test::Data content =
      one_after_another({test::skewed_bytes(2 * kStretch), test::text_bytes(kStretch)});
  for (const int level : {1, 3, 5, 7}) {
    Segmenter segmenter;
    const std::span<Segment> segments = segmenter.split(content, effort_for(level, content.size()));
    ASSERT_EQ(segments.size(), 2) << level;
    EXPECT_EQ(segments[0].size, 2 * kStretch);
  }
}

TEST(BytesEncoder, GivesEachStretchItsKindOfPart) {
  const test::Data content = one_after_another(
      {test::random_bytes(kStretch), test::Data(kStretch, 9), test::text_bytes(kStretch)});
  for (int level = kMinLevel; level <= kMaxLevel; ++level) {
    EXPECT_EQ(parts_of(content, level).kinds,
              (std::vector{PartKind::kStored, PartKind::kConstant, PartKind::kBytes}))
        << level;
  }
}

TEST(BytesEncoder, HigherLevelsFollowQuickerChanges) {
  test::Data content;
  for (uint64_t piece = 0; piece < 64; ++piece) {
    const test::Data noise = test::random_bytes(4096, piece);
    for (const uint8_t byte : noise) content.push_back(static_cast<uint8_t>(byte % 16 + 4 * piece));
  }
  size_t before = content.size() + 2;
  // One level for each size of chunk.
  for (const int level : {1, 2, 5, 6, 7, 8, 9}) {
    const size_t size = parts_of(content, level).size;
    EXPECT_LT(size, before) << level;
    before = size;
  }
  for (int level = kMinLevel; level < kMaxLevel; ++level) {
    EXPECT_LT(parts_of(content, level + 1).size, parts_of(content, level).size * 101 / 100)
        << level;
  }
}

// Like the low plane of zigzag residuals: each value from `first` up is rarer by 1 / `scale`.
test::Data falling_bytes(size_t size, size_t first, size_t scale) {
  test::Rng random(scale);
  test::Data data(size);
  for (uint8_t& byte : data) {
    size_t value = first;
    while (value < 255 && !random.one_in(scale)) ++value;
    byte = static_cast<uint8_t>(value);
  }
  return data;
}

// The code of content that becomes one part with one code.
simd::CodeSets code_for(const test::Data& content, int level) {
  test::Data payload(content.size());
  PartWriter writer(payload, content.size());
  EXPECT_TRUE(BytesEncoder().encode(content, level, writer));
  const Bytes body = Bytes(payload).subspan(kLastPartHeaderSize);
  simd::CodeSets code;
  EXPECT_TRUE(simd::read_code_sets(body.subspan(1 + 2 * simd::kMinLanes * body[0]), code));
  return code;
}

bool lengths_never_fall(const simd::CodeSets& code, size_t first) {
  const ByteLengths lengths = simd::EncodeTable(code).length;
  const auto* const end = std::find(lengths.begin() + first, lengths.end(), 0);
  return std::is_sorted(lengths.begin() + first, end) &&
         std::all_of(end, lengths.end(), [](uint8_t length) { return length == 0; });
}

TEST(BytesEncoder, GivesFallingCountsAMonotoneCodeAtLittleCost) {
  for (const size_t size : {6'000, 20'000, 200'000}) {
    for (const size_t first : {0, 1}) {
      const test::Data content = falling_bytes(size, first, 20);
      EXPECT_TRUE(lengths_never_fall(code_for(content, kDefaultLevel), first)) << size;
      EXPECT_LT(parts_of(content, kDefaultLevel).size, parts_of(content, 7).size * 101 / 100);
    }
  }
}

TEST(BytesEncoder, RefusesAMonotoneCodeThatWouldCostMuch) {
  test::Data content = falling_bytes(100'000, 0, 20);
  for (size_t at = 0; at < content.size(); at += 70) content[at] = 200;
  EXPECT_FALSE(lengths_never_fall(code_for(content, kDefaultLevel), 0));
}

TEST(BytesEncoder, CodesTheValuesThatASampleMissesAndNoOthers) {
  test::Data content = test::text_bytes(4 * kStretch - 77);
  for (size_t i = 0; i < 40; ++i)
    content[content.size() - 1 - 9001 * i] = static_cast<uint8_t>(128 + 3 * i);
  Histogram counts{};
  for (const uint8_t byte : content) ++counts[byte];
  for (const int level : {4, kDefaultLevel}) {
    const size_t size = parts_of(content, level).size;
    EXPECT_LT(size, parts_of(content, 6).size * 1005 / 1000);
    test::for_each_target([&] { EXPECT_EQ(parts_of(content, level).size, size); });
    const ByteLengths lengths = simd::EncodeTable(code_for(content, level)).length;
    for (size_t value = 0; value < 256; ++value) EXPECT_EQ(lengths[value] != 0, counts[value] != 0);
  }
}

TEST(BytesEncoder, GivesSampledTextCodewordsUpToItsHighestByte) {
  for (const int level : {1, 2, 3}) {
    for (const uint8_t highest : test::Data{126, 127, 128, 200}) {
      for (const size_t place : {size_t{0}, size_t{777}, 2 * kStretch - 1}) {
        test::Data content = test::text_bytes(2 * kStretch);
        content[place] = highest;
        const ByteLengths lengths = simd::EncodeTable(code_for(content, level)).length;
        for (size_t value = 0; value < 256; ++value) {
          // A sample that meets a high value leaves room for all.
          if (value > highest && highest >= 128) break;
          ASSERT_EQ(lengths[value] != 0, value <= highest) << value << " at level " << level;
        }
      }
    }
  }
}

TEST(Segmenter, SamplesSteadyDataMoreThinlyThanChangingData) {
  const Effort effort = effort_for(kDefaultLevel, 2 * kStretch);
  Segmenter segmenter;
  const Segment steady = segmenter.split(test::text_bytes(4 * kStretch), effort)[0];
  const test::Data changing = one_after_another({test::skewed_bytes(effort.chunk_size, 60, 1),
                                                 test::text_bytes(effort.chunk_size),
                                                 test::skewed_bytes(effort.chunk_size, 60, 2)});
  const std::span<Segment> segments = segmenter.split(changing, effort);
  ASSERT_EQ(segments.size(), 3);
  EXPECT_GT(segments[1].chance_bits, 0);
  EXPECT_GT(steady.chance_bits, 3 * segments[1].chance_bits / 2);
}

TEST(Segmenter, CountsEveryByteWhereASampleWouldCostTooMuch) {
  // Few bits in all, and so many rare values that a code for a sample of them would be poor.
  test::Data content = test::random_bytes(32 << 10);
  for (size_t at = 0; at < content.size(); ++at) content[at] = at % 11 == 0 ? content[at] : 255;
  Segmenter segmenter;
  const Segment& segment = segmenter.split(content, effort_for(kDefaultLevel, content.size()))[0];
  EXPECT_EQ(segment.chance_bits, 0);
  EXPECT_EQ(segment.counts[7], std::ranges::count(content, 7));
}

TEST(BytesEncoder, Level9ReachesTheHuffmanLength) {
  const test::Data content = test::skewed_bytes(4096, 40);
  Histogram counts{};
  for (const uint8_t byte : content) ++counts[byte];
  ByteLengths lengths;
  LengthBuilder().huffman(counts, lengths);
  simd::CodeSets code;
  simd::group_by_length(lengths, code);
  std::array<uint8_t, simd::kCodeTableRoom> table;
  EXPECT_LE(parts_of(content, 9).size, 2 + simd::write_code_sets(code, table.data()) +
                                           divide_up(simd::coded_bits(counts, lengths), 8));
}

TEST(BytesEncoder, StoresWhatAGivenCodeDoesNotCover) {
  test::Data content = test::text_bytes(kStretch);
  GlobalCounts counts;
  counts.add(content);
  const ByteLengths code = build_global_code(counts, kDefaultLevel);
  EXPECT_EQ(parts_of(content, kDefaultLevel, &code).kinds, std::vector{PartKind::kBytes});
  content[777] = 0xFE;
  EXPECT_EQ(parts_of(content, kDefaultLevel, &code).kinds, std::vector{PartKind::kStored});
}

}  // namespace
}  // namespace hufflane::engine
