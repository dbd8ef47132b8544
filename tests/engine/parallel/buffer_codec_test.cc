#include "engine/parallel/buffer_codec.h"

#include <gtest/gtest.h>

#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::engine {
namespace {

test::Data frame_of(Bytes content, const Settings& settings = {}, size_t threads = 1) {
  BufferCodec codec;
  codec.workers().resize(threads);
  test::Data frame(hfl_compress_bound(content.size()));
  size_t size = 0;
  EXPECT_EQ(codec.compress(content, settings, frame, size), HFL_OK);
  frame.resize(size);
  return frame;
}

hfl_status restore(Bytes frames, size_t threads, test::Data& content) {
  BufferCodec codec;
  codec.workers().resize(threads);
  size_t size = 0;
  const hfl_status status = codec.decompress(frames, nullptr, content, size);
  content.resize(size);
  return status;
}

// Blocks that take very different times to encode, so that threads overtake each other.
test::Data uneven_blocks() {
  test::Data content;
  for (const test::Data& piece :
       {test::text_bytes(kBlockSize), test::Data(2 * kBlockSize, 0), test::random_bytes(kBlockSize),
        test::skewed_bytes(kBlockSize + 12'345)}) {
    content.insert(content.end(), piece.begin(), piece.end());
  }
  return content;
}

// The frame header, each block, and the footer.
std::vector<Bytes> records_of(Bytes frame) {
  std::vector<Bytes> records = {frame.first(FrameHeader().size())};
  frame = frame.subspan(records[0].size());
  for (BlockHeader block; frame[0] != kEndMarker; frame = frame.subspan(block.stored_size())) {
    EXPECT_EQ(read_block_header(frame, block), HFL_OK);
    records.push_back(frame.first(block.stored_size()));
  }
  records.push_back(frame);
  return records;
}

TEST(BufferCodec, WritesTheSameBytesOnAnyNumberOfThreads) {
  const test::Data content = uneven_blocks();
  for (const hfl_table_mode mode : {HFL_TABLE_ADAPTIVE, HFL_TABLE_GLOBAL}) {
    const Settings settings{.table_mode = mode};
    const test::Data frame = frame_of(content, settings);
    for (const size_t threads : {2, 3, 16}) {
      EXPECT_TRUE(frame_of(content, settings, threads) == frame) << threads;
      test::Data restored(content.size());
      EXPECT_EQ(restore(frame, threads, restored), HFL_OK);
      EXPECT_TRUE(restored == content);
    }
  }
}

TEST(BufferCodec, NeedsNoMoreRoomThanTheFrameTakes) {
  const test::Data content = uneven_blocks();
  const test::Data frame = frame_of(content);
  for (const size_t threads : {1, 4}) {
    BufferCodec codec;
    codec.workers().resize(threads);
    size_t size = 0;
    for (const size_t room : {size_t{5}, frame.size() / 2, frame.size() - 1}) {
      EXPECT_EQ(codec.compress(content, {}, test::GuardedBuffer(room).bytes(), size),
                HFL_ERROR_OUTPUT_TOO_SMALL);
    }
    const test::GuardedBuffer exact(frame.size());
    EXPECT_EQ(codec.compress(content, {}, exact.bytes(), size), HFL_OK);
    EXPECT_TRUE(std::ranges::equal(exact.bytes(), frame));
  }
}

TEST(BufferCodec, GlobalModeGivesEveryBlockTheSameTable) {
  test::Data content = test::skewed_bytes(kBlockSize, 8);
  const test::Data text = test::text_bytes(kBlockSize);
  content.insert(content.end(), text.begin(), text.end());
  const auto codes_are_equal = [&](hfl_table_mode mode) {
    const test::Data frame = frame_of(content, {.model = HFL_MODEL_BYTES, .table_mode = mode}, 2);
    const std::vector<Bytes> records = records_of(frame);
    std::array<Bytes, 2> tables;
    for (size_t i = 0; i < 2; ++i) {
      // Past the part's kind, the lane count and the second words.
      const Bytes table = records[1 + i].subspan(kMaxHeaderSize + 2 + 2 * 256);
      simd::CodeSets code;
      tables[i] = table.first(simd::read_code_sets(table, code).value());
    }
    return std::ranges::equal(tables[0], tables[1]);
  };
  EXPECT_TRUE(codes_are_equal(HFL_TABLE_GLOBAL));
  EXPECT_FALSE(codes_are_equal(HFL_TABLE_ADAPTIVE));
}

TEST(BufferCodec, RandomDataGrowsByAFewDozenBytesAndATrace) {
  for (const size_t size : {size_t{0}, size_t{1}, size_t{5000}, kBlockSize, 5 * kBlockSize + 1}) {
    EXPECT_LE(frame_of(test::random_bytes(size)).size(), size + size / 10'000 + 36) << size;
  }
}

TEST(BufferCodec, CatchesAMovedDroppedOrRepeatedBlock) {
  const test::Data frame = frame_of(test::text_bytes(3 * kBlockSize));
  const std::vector<Bytes> records = records_of(frame);
  const auto status_of = [&](std::initializer_list<size_t> order) {
    test::Data changed;
    for (const size_t i : order)
      changed.insert(changed.end(), records[i].begin(), records[i].end());
    test::Data on_one(4 * kBlockSize);
    test::Data on_four(4 * kBlockSize);
    const hfl_status status = restore(changed, 1, on_one);
    EXPECT_EQ(restore(changed, 4, on_four), status);
    return status;
  };
  EXPECT_EQ(status_of({0, 1, 2, 3, 4}), HFL_OK);
  EXPECT_EQ(status_of({0, 2, 1, 3, 4}), HFL_ERROR_CHECKSUM);
  EXPECT_EQ(status_of({0, 1, 3, 4}), HFL_ERROR_CHECKSUM);
  EXPECT_EQ(status_of({0, 1, 2, 3, 3, 4}), HFL_ERROR_CHECKSUM);
  EXPECT_EQ(status_of({0, 1, 2, 4}), HFL_ERROR_CORRUPT);
  EXPECT_EQ(status_of({0, 1, 2, 3}), HFL_ERROR_TRUNCATED);
}

TEST(BufferCodec, FetchesAheadInALargeBufferWithoutLeavingIt) {
  const test::Data piece = uneven_blocks();
  test::Data content;
  for (int copy = 0; copy < 6; ++copy) content.insert(content.end(), piece.begin(), piece.end());
  const test::GuardedBuffer frame(frame_of(content));
  for (const size_t threads : {1, 3}) {
    BufferCodec codec;
    codec.workers().resize(threads);
    const test::GuardedBuffer restored(content.size());
    size_t size = 0;
    EXPECT_EQ(codec.decompress(frame.bytes(), nullptr, restored.bytes(), size), HFL_OK);
    EXPECT_EQ(std::memcmp(restored.data(), content.data(), content.size()), 0);
    // The second block is claimed, and found cut, before the first is found damaged.
    const Bytes cut = frame.bytes().first(records_of(frame.bytes())[1].size() + 17);
    frame.data()[100] ^= 1;
    EXPECT_EQ(codec.decompress(cut, nullptr, restored.bytes(), size), HFL_ERROR_CHECKSUM);
    frame.data()[100] ^= 1;
  }
}

TEST(BufferCodec, JoinedFramesDecodeAsOne) {
  const test::Data content = uneven_blocks();
  test::Data frames;
  for (const Bytes shard :
       {Bytes(content).first(700'000), Bytes(), Bytes(content).subspan(700'000)}) {
    const test::Data frame = frame_of(shard, {.checksum = frames.empty()});
    frames.insert(frames.end(), frame.begin(), frame.end());
  }
  test::Data restored(content.size());
  EXPECT_EQ(restore(frames, 3, restored), HFL_OK);
  EXPECT_TRUE(restored == content);
}

}  // namespace
}  // namespace hufflane::engine
