#include "engine/range/range_cursor.h"
#include "engine/range/read_log.h"
#include "tests/engine/api/calls.h"
#include "tests/support/guarded_buffer.h"

namespace hufflane::test {
namespace {

void expect_range(Context& context, Bytes frames, Bytes content, size_t start, size_t length) {
  const GuardedBuffer out(length);
  const Result<size_t> written = context.decompress_range(frames, start, out.bytes());
  ASSERT_TRUE(written) << start << ":" << length << " " << written.message();
  const Bytes expected = content.subspan(start, std::min(length, content.size() - start));
  EXPECT_TRUE(copy_of(out.bytes().first(written.value())) == copy_of(expected))
      << start << ":" << length;
}

TEST(Range, ReadsAroundBlockBoundaries) {
  const size_t size = long_content().size();
  for (const int threads : {1, 2}) {
    Context context = make_context(threads);
    for (const size_t start : {size_t{0}, kBlockSize - 1, kBlockSize, size - 1, size}) {
      for (const size_t length : {size_t{0}, size_t{2}, kBlockSize, 2 * kBlockSize + 2}) {
        expect_range(context, long_frame(), long_content(), start, length);
      }
    }
    Data out(1);
    EXPECT_EQ(context.decompress_range(long_frame(), size + 1, out).status(), HFL_ERROR_RANGE);
    EXPECT_EQ(context.decompress_range(long_frame(), UINT64_MAX, {}).status(), HFL_ERROR_RANGE);
  }
}

TEST(Range, ReadsEveryRangeOfJoinedFrames) {
  const Data content = text_bytes(45);
  Context context = make_context();
  Data frames = joined(frame_of({}), frame_of_small_blocks(context, Bytes(content).first(20), 7));
  append(frames, frame_of(Bytes(content).subspan(20, 5)));
  append(frames, frame_of({}));
  ASSERT_TRUE(context.set(HFL_CHECKSUM, 0));
  append(frames, frame_of_small_blocks(context, Bytes(content).subspan(25), 10));
  append(frames, joined(frame_of({}), Data(100)));
  for (size_t start = 0; start <= content.size(); ++start) {
    for (size_t length = 0; start + length <= content.size() + 1; ++length) {
      expect_range(context, frames, content, start, length);
    }
  }
}

TEST(Range, VerifiesOnlyTheBlocksItNeeds) {
  const size_t at = long_frame().size() * 2 / 3;
  const size_t bad = inspect(Bytes(long_frame()).first(at)).info.content_size;
  const Data damaged = flipped(long_frame(), at);
  Context context = make_context(2);
  expect_range(context, damaged, long_content(), 0, bad);
  expect_range(context, damaged, long_content(), bad + kBlockSize, kBlockSize);
  Data out(2 * kBlockSize);
  EXPECT_EQ(context.decompress_range(damaged, bad - kBlockSize, out).status(), HFL_ERROR_CHECKSUM);
  out.resize(1);
  EXPECT_EQ(context.decompress_range(damaged, bad + 5, out).status(), HFL_ERROR_CHECKSUM);
}

TEST(Range, ReadsInSmallStepsBothWays) {
  constexpr size_t kStep = 50000;
  for (const int threads : {1, 2}) {
    Context context = make_context(threads);
    size_t start = 0;
    for (; start + kStep < long_content().size(); start += kStep) {
      expect_range(context, long_frame(), long_content(), start, kStep);
    }
    for (; start > 0; start -= kStep) {
      expect_range(context, long_frame(), long_content(), start, kStep);
    }
  }
}

TEST(Range, ReadsMoreFramesThanItsListHasPlacesFor) {
  const Data content = random_bytes(14000);
  const Data empty = frame_of({});
  Context context = make_context();
  Data frames;
  for (size_t at = 0; at < content.size(); at += 2) {
    append(frames, context.compress_to_vector(Bytes(content).subspan(at, 2)).value());
    if (at % 3 == 0) append(frames, empty);
  }
  for (size_t start = 0; start < content.size(); start += 397) {
    expect_range(context, frames, content, start, 41);
  }
  expect_range(context, frames, content, 1, content.size());
}

std::pair<hfl_status, Data> range_of(Context& context, Bytes frames, size_t start, size_t length) {
  Data out(length);
  const Result<size_t> written = context.decompress_range(frames, start, out);
  out.resize(written ? written.value() : 0);
  return {written.status(), out};
}

TEST(Range, AnyChangeSinceTheLastCallIsNoticed) {
  const Data content = text_bytes(120);
  for (const int checksum : {0, 1}) {
    Context context = make_context();
    ASSERT_TRUE(context.set(HFL_CHECKSUM, checksum));
    Data frames = context.compress_to_vector(Bytes(content).first(30)).value();
    append(frames, frame_of_small_blocks(context, Bytes(content).subspan(30, 60), 20));
    append(frames, joined(frame_of(Bytes(content).last(30)), Data(3)));
    for (size_t bit = 0; bit < 8 * frames.size(); ++bit) {
      expect_range(context, frames, content, 55, 5);
      frames[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
      Context fresh = make_context();
      ASSERT_EQ(range_of(context, frames, 60, 5), range_of(fresh, frames, 60, 5)) << bit;
      frames[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
    }
  }
}

TEST(Range, AnEarlierFrameOfAnotherContentSizeMovesTheRest) {
  const Data last = text_bytes(500);
  Data frames = joined(frame_of(Data(1000)), frame_of(last));
  const Data longer = frame_of(Data(1100));
  ASSERT_EQ(longer.size(), frame_of(Data(1000)).size());
  Context context = make_context();
  expect_range(context, frames, joined(Data(1000), last), 1200, 10);
  std::copy(longer.begin(), longer.end(), frames.begin());
  expect_range(context, frames, joined(Data(1100), last), 1200, 10);
}

TEST(Range, AKeptBlockStillNeedsItsTable) {
  const Data content = text_bytes(300);
  const Table table = Table::train(content).value();
  Context context = make_context();
  ASSERT_TRUE(context.set_table(&table));
  const Data frame = context.compress_to_vector(content).value();
  expect_range(context, frame, content, 5, 5);
  ASSERT_TRUE(context.set_table(nullptr));
  EXPECT_EQ(range_of(context, frame, 10, 5).first, HFL_ERROR_TABLE_MISSING);
}

TEST(Range, TheLogOfReadsLeavesOutPayloadsAndIsBounded) {
  const Data frame = frame_of(text_bytes(3000));
  engine::RangeCursor cursor;
  engine::ReadLog log;
  const auto list = [&](engine::Source& source) { return cursor.list_frames(source); };
  EXPECT_FALSE(log.matches(frame));
  ASSERT_EQ(log.capture(frame, list), HFL_OK);
  EXPECT_TRUE(log.matches(flipped(frame, frame.size() / 2)));
  EXPECT_FALSE(log.matches(flipped(frame, frame.size() - 1)));

  const Data padded = joined(frame, Data(9 << 20));
  ASSERT_EQ(log.capture(padded, list), HFL_OK);
  EXPECT_FALSE(log.matches(padded));
}

// Counts its reads, and fails those past a limit.
class CountingSource final : public engine::Source {
 public:
  CountingSource(Bytes bytes, size_t limit) : Source(bytes.size()), bytes_(bytes), limit_(limit) {}

  hfl_status read(uint64_t offset, MutableBytes out) override {
    return ++reads > limit_ ? HFL_ERROR_IO : bytes_.read(offset, out);
  }

  size_t reads = 0;

 private:
  engine::MemorySource bytes_;
  size_t limit_;
};

hfl_status find_block(engine::Source& source, uint64_t start) {
  engine::RangeCursor cursor;
  engine::RangeBlock block{};
  const hfl_status status = cursor.open(source, start, 1);
  return status == HFL_OK ? cursor.next(block) : status;
}

TEST(Range, GoesThroughTheIndexOfALongFrame) {
  // More blocks than the index has entries.
  const Data content = text_bytes(5000);
  Context context = make_context();
  const Data frame = frame_of_small_blocks(context, content, 1);
  for (size_t start = 0; start < content.size(); start += 333) {
    expect_range(context, frame, content, start, 9);
  }
  CountingSource source(frame, SIZE_MAX);
  ASSERT_EQ(find_block(source, 2501), HFL_OK);
  EXPECT_LT(source.reads, 30U);
  for (size_t limit = 0; limit < source.reads; ++limit) {
    CountingSource failing(frame, limit);
    EXPECT_EQ(find_block(failing, 2501), HFL_ERROR_IO) << limit;
  }
}

TEST(Range, NoFlippedBitOrCutGivesWrongBytes) {
  const Data content = text_bytes(120);
  Context context = make_context();
  const Data frames = joined(frame_of_small_blocks(context, Bytes(content).first(60), 20),
                             frame_of_small_blocks(context, Bytes(content).last(60), 20));
  const Data expected = copy_of(Bytes(content).subspan(50, 40));
  Data out(expected.size());
  const GuardedBuffer damaged(frames);
  for (size_t bit = 0; bit < 8 * frames.size(); ++bit) {
    damaged.data()[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
    const Result<size_t> written = context.decompress_range(damaged.bytes(), 50, out);
    EXPECT_TRUE(!written || (written.value() == out.size() && out == expected)) << bit;
    damaged.data()[bit / 8] = frames[bit / 8];
  }
  for (size_t cut = 0; cut < frames.size(); ++cut) {
    const Bytes front = Bytes(frames).first(cut);
    EXPECT_EQ(context.decompress_range(front, 0, out).status(), inspect(front).status()) << cut;
  }
}

TEST(Range, ACutAfterAStoredFrameIsNotMistakenForIt) {
  const Data inner = frame_of(random_bytes(200));
  const Data outer = frame_of(inner);
  const auto stored = std::search(outer.begin(), outer.end(), inner.begin(), inner.end());
  ASSERT_NE(stored, outer.end());
  const Bytes cut(outer.data(), static_cast<size_t>(stored - outer.begin()) + inner.size());
  Data out(10);
  EXPECT_EQ(make_context().decompress_range(cut, 0, out).status(), HFL_ERROR_TRUNCATED);
}

}  // namespace
}  // namespace hufflane::test
