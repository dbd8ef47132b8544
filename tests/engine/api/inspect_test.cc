#include "tests/engine/api/calls.h"
#include "tests/support/guarded_buffer.h"

namespace hufflane::test {
namespace {

TEST(Inspect, KnowsTheSizeOfWholeFrames) {
  const Inspection found = inspect(joined(joined(long_frame(), frame_of(Data(77))), Data(600)));
  EXPECT_TRUE(found);
  EXPECT_EQ(found.info.content_size, long_content().size() + 77);
  EXPECT_EQ(found.info.frames, 2U);
  EXPECT_EQ(found.info.needs_table, 0);
}

TEST(Inspect, DoesNotLookAtPayloads) { EXPECT_TRUE(inspect(flipped(long_frame(), 1000))); }

TEST(Inspect, ACutLeavesTheSizeUnknownAndCountsWholeBlocks) {
  Context context = make_context();
  const Data frame = frame_of_small_blocks(context, text_bytes(300), 100);
  std::vector<uint64_t> sizes;
  for (size_t cut = 0; cut < frame.size(); ++cut) {
    const GuardedBuffer front(Bytes(frame).first(cut));
    const Inspection found = inspect(front.bytes());
    EXPECT_EQ(found.status(), HFL_ERROR_TRUNCATED);
    EXPECT_EQ(found.info.frames, 0U);
    sizes.push_back(found.info.content_size);
  }
  sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
  EXPECT_EQ(sizes, (std::vector<uint64_t>{0, 100, 200, 300}));
}

TEST(Inspect, ASizeThatTheBlocksContradictIsInvalid) {
  Data frame = frame_of(Data(100, 'x'));
  // The footer is its marker, the content's size and the frame's.
  ASSERT_EQ(frame[frame.size() - 2], 100);
  frame[frame.size() - 2] = 101;
  const Inspection found = inspect(frame);
  EXPECT_EQ(found.status(), HFL_ERROR_CORRUPT);
  EXPECT_EQ(found.info.content_size, 0U);
  EXPECT_EQ(make_context().decompress_to_vector(frame, SIZE_MAX).status(), HFL_ERROR_CORRUPT);
}

TEST(Caps, AreExact) {
  const Data content = text_bytes(5000);
  const Data frame = frame_of(content);
  Context context = make_context();
  EXPECT_EQ(context.compress_to_vector(content, frame.size()).value(), frame);
  EXPECT_EQ(context.compress_to_vector(content, frame.size() - 1).status(),
            HFL_ERROR_OUTPUT_TOO_SMALL);
  EXPECT_EQ(context.decompress_to_vector(frame, content.size()).value(), content);
  EXPECT_EQ(context.decompress_to_vector(frame, content.size() - 1).status(),
            HFL_ERROR_OUTPUT_TOO_SMALL);
  EXPECT_EQ(context.decompress_to_vector(frame_of({}), 0).value(), Data());
}

TEST(Caps, ContentPastFourGibibytesIsMeasuredAndReachedWithoutDecodingIt) {
  const Data frame = frame_of(Data(2 * kBlockSize, 'z'));
  Data frames;
  for (int i = 0; i < 5000; ++i) append(frames, frame);
  append(frames, frame_of(Data{1, 2, 3}));
  const uint64_t size = uint64_t{5000} * 2 * kBlockSize + 3;
  EXPECT_EQ(inspect(frames).info.content_size, size);
  Context context = make_context();
  EXPECT_EQ(context.decompress_to_vector(frames, 1 << 30).status(), HFL_ERROR_OUTPUT_TOO_SMALL);
  Data out(4);
  ASSERT_TRUE(context.decompress_range(frames, size - 4, out));
  EXPECT_EQ(out, (Data{'z', 1, 2, 3}));
}

}  // namespace
}  // namespace hufflane::test
