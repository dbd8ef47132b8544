#include "engine/models/bytes/bytes_encoder.h"

#include <gtest/gtest.h>

#include "engine/code/global_code.h"
#include "engine/models/bytes/bytes_decoder.h"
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
                            [&](PartKind kind, Bytes body, MutableBytes out) {
                              parts.kinds.push_back(kind);
                              return decode_plain_part(kind, body, out);
                            }));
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
  for (const int level : {1, 4, 5, 6, 7, 8, 9}) {
    const size_t size = parts_of(content, level).size;
    EXPECT_LT(size, before) << level;
    before = size;
  }
}

TEST(BytesEncoder, Level9ReachesTheHuffmanLength) {
  const test::Data content = test::skewed_bytes(4096, 40);
  Histogram counts{};
  for (const uint8_t byte : content) ++counts[byte];
  ByteLengths lengths;
  LengthBuilder().huffman(counts, lengths);
  std::array<uint8_t, simd::kCodeTableRoom> table;
  EXPECT_LE(parts_of(content, 9).size, 2 + simd::write_code_table(lengths, table.data()) +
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
