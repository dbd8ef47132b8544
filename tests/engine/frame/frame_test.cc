#include <gtest/gtest.h>

#include "engine/frame/frame_parser.h"
#include "simd/ops/varint.h"
#include "tests/support/test_data.h"

namespace hufflane::engine {
namespace {

// The records of a frame without its payloads, which is all that the parser sees.
test::Data frame_records(const FrameHeader& frame, size_t blocks, size_t block_size) {
  test::Data records(frame.size());
  write_frame_header(frame, records.data());
  FrameIndexBuilder index_builder;
  index_builder.start(frame);
  for (uint32_t i = 0; i < blocks; ++i) {
    const BlockHeader block{frame, 0, block_size, block_size + 1, frame.checksum ? i : 0};
    records.resize(records.size() + block.size());
    write_block_header(block, &records[records.size() - block.size()]);
    index_builder.add(block);
  }
  const Bytes end = index_builder.footer();
  EXPECT_LE(end.size(), footer_bound(blocks));
  records.insert(records.end(), end.begin(), end.end());
  return records;
}

struct Parsed {
  hfl_status status = HFL_OK;
  std::vector<uint64_t> offsets;
};

Parsed parse_in_pieces(Bytes records, size_t piece_size) {
  FrameParser parser;
  Parsed parsed;
  for (size_t at = 0; at < records.size(); at += piece_size) {
    Bytes piece = records.subspan(at, std::min(piece_size, records.size() - at));
    while (!piece.empty()) {
      std::optional<BlockHeader> block;
      parsed.status = parser.parse(piece, block);
      if (parsed.status != HFL_OK) return parsed;
      if (block) parsed.offsets.push_back(block->offset);
    }
  }
  parsed.status = parser.finish();
  return parsed;
}

TEST(FrameParser, ReadsPiecesOfAnySize) {
  for (const size_t size : {size_t{1}, size_t{127}, size_t{128}, size_t{16384}, kBlockSize}) {
    for (const FrameHeader& frame : {FrameHeader{true, 0xABCD}, FrameHeader{false, std::nullopt}}) {
      const test::Data records = frame_records(frame, 3, size);
      for (size_t piece_size = 1; piece_size <= 12; ++piece_size) {
        const Parsed parsed = parse_in_pieces(records, piece_size);
        EXPECT_EQ(parsed.status, HFL_OK);
        EXPECT_EQ(parsed.offsets, (std::vector<uint64_t>{0, size, 2 * size}));
      }
    }
  }
}

TEST(FrameParser, CountsPastFourGiB) {
  constexpr size_t kBlocks = 20'000;
  const Parsed parsed = parse_in_pieces(frame_records({}, kBlocks, kBlockSize), 4096);
  EXPECT_EQ(parsed.status, HFL_OK);
  EXPECT_EQ(parsed.offsets.back(), uint64_t{kBlocks - 1} * kBlockSize);
}

TEST(FrameParser, ChecksEveryBitOfTheFooter) {
  test::Data records = frame_records({}, 3, 100);
  const size_t footer = FrameHeader().size() + 3 * BlockHeader{{}, 0, 100}.size();
  for (size_t bit = 8 * (footer + 1); bit < 8 * records.size(); ++bit) {
    records[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
    EXPECT_EQ(parse_in_pieces(records, 5).status, HFL_ERROR_CORRUPT) << bit;
    records[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
  }
}

TEST(FrameIndexBuilder, ThinsItsIndexByPowersOfTwo) {
  for (const auto& [blocks, stride] : std::initializer_list<std::pair<uint64_t, uint64_t>>{
           {2, 1}, {2048, 1}, {2049, 2}, {4096, 2}, {4097, 4}, {20'000, 16}}) {
    FrameIndexBuilder index_builder;
    index_builder.start({});
    const BlockHeader block{{}, 0, kBlockSize, 1000};
    for (uint64_t i = 0; i < blocks; ++i) index_builder.add(block);
    const uint8_t* entry = &index_builder.footer()[1 + varint_size(blocks * kBlockSize)];
    const uint64_t entries = (blocks - 1) / stride + 1;
    for (uint64_t i = 1; i <= entries; ++i, entry += sizeof(IndexEntry)) {
      const uint64_t before = std::min(i * stride, blocks);
      ASSERT_EQ(load_le<uint64_t>(entry), before * kBlockSize) << blocks;
      ASSERT_EQ(load_le<uint64_t>(entry + 8), FrameHeader().size() + before * block.stored_size());
    }
    EXPECT_EQ(load_le<uint32_t>(entry + 4), entries);
  }
}

}  // namespace
}  // namespace hufflane::engine
