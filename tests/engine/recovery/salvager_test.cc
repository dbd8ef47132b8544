// Single cases, on frames with flushes. The command's tests cover full blocks.
#include <gtest/gtest.h>

#include "tests/engine/recovery/specimen.h"

namespace hufflane::test {
namespace {

using Offsets = std::vector<uint64_t>;

class FlushedFrame : public testing::Test {
 protected:
  static constexpr size_t kBlocks = 12;

  FlushedFrame() {
    for (size_t block = 0; block < kBlocks; ++block) {
      pieces.push_back(skewed_bytes(300 + 77 * block, 6, block));
    }
    specimen.add_frame(pieces);
    frame = specimen.coded;
    for (const Specimen::Block& block : specimen.frames[0].blocks) {
      starts.push_back(block.at);
      offsets.push_back(block.content_offset);
    }
    starts.push_back(specimen.frames[0].footer_at);
  }

  // The content offsets of the blocks found.
  static Offsets found_in(const Rescue& rescue) {
    Offsets found;
    for (const Rescue::Block& block : rescue.blocks) found.push_back(block.content_offset);
    return found;
  }

  [[nodiscard]] Offsets offsets_without(size_t first, size_t count) const {
    Offsets rest = offsets;
    rest.erase(rest.begin() + first, rest.begin() + first + count);
    return rest;
  }

  std::vector<Data> pieces;
  Specimen specimen;
  Data frame;
  Offsets starts;
  Offsets offsets;
};

TEST_F(FlushedFrame, AnyDamagedByteCostsItsOwnBlockOnly) {
  specimen.add_frame({pieces[0]});
  offsets.push_back(specimen.frames[1].blocks[0].content_offset);
  for (size_t at = 0; at < frame.size(); ++at) {
    Data damaged = specimen.coded;
    damaged[at] ^= static_cast<uint8_t>(1 << at % 8);
    const size_t after = std::upper_bound(starts.begin(), starts.end(), at) - starts.begin();
    const bool in_block = after != 0 && after <= kBlocks;
    const Rescue rescue = rescue_from(damaged, at % 2 == 0);
    ASSERT_EQ(found_in(rescue), in_block ? offsets_without(after - 1, 1) : offsets) << at;
    ASSERT_TRUE(rescue.doubts.empty()) << at;
  }
}

TEST_F(FlushedFrame, WithoutTheEndTheOffsetIsSearchedForAndDoubted) {
  frame.resize(starts.back());
  std::fill(&frame[starts[3]], &frame[starts[5] + 4], 0xFF);
  for (const bool seekable : {true, false}) {
    const Rescue rescue = rescue_from(frame, seekable);
    EXPECT_EQ(found_in(rescue), offsets_without(3, 3));
    ASSERT_EQ(rescue.doubts.size(), 1U);
    EXPECT_EQ(rescue.doubts[0].content_offset, offsets[3]);
    EXPECT_FALSE(rescue.doubts[0].content_size);
  }
}

TEST_F(FlushedFrame, WithoutTheEndAWipedHeaderLeavesNoDoubt) {
  frame.resize(starts.back());
  std::fill(&frame[starts[3]], &frame[specimen.frames[0].blocks[3].payload_at], 0);
  const Rescue rescue = rescue_from(frame, false);
  EXPECT_EQ(found_in(rescue), offsets_without(3, 1));
  EXPECT_TRUE(rescue.doubts.empty());
}

TEST_F(FlushedFrame, TheSearchKeepsToItsEffort) {
  frame.resize(starts.back());
  std::fill(&frame[starts[3]], &frame[starts[5] + 4], 0xFF);
  EXPECT_EQ(found_in(rescue_from(frame, true, {.effort = 100'000})),
            offsets_without(3, kBlocks - 3));
}

TEST_F(FlushedFrame, ANewerVersionIsNotTakenForDamage) {
  Data newer = frame;
  newer[4] = engine::kNewestFormatVersion + 1;
  newer[5] = 1 + 16 * engine::kNewestFormatVersion;
  EXPECT_EQ(found_in(rescue_from(newer, true)), Offsets());
  frame.resize(starts[2]);
  frame.insert(frame.end(), newer.begin(), newer.end());
  EXPECT_EQ(found_in(rescue_from(frame, true)), offsets_without(2, kBlocks - 2));
}

TEST_F(FlushedFrame, AFrameThatWasCutAndJoinedLeavesTheNextInDoubt) {
  for (size_t size = starts[2]; size < starts[3]; ++size) {
    Data joined(frame.begin(), frame.begin() + size);
    joined.insert(joined.end(), frame.begin(), frame.end());
    const Rescue rescue = rescue_from(joined, size % 2 == 0);
    ASSERT_EQ(rescue.blocks.size(), 2 + kBlocks) << size;
    ASSERT_TRUE(rescue.blocks[1].vouched && !rescue.blocks[2].vouched) << size;
  }
}

TEST_F(FlushedFrame, BytesThatWerePutInDoNotHideACutFrameThatFollows) {
  Data joined = frame;
  joined.insert(joined.begin() + starts[kBlocks - 1] + 20, 999, 0xFF);
  joined.insert(joined.end(), frame.begin(), frame.begin() + starts[2] + 20);
  const Rescue rescue = rescue_from(joined, true);
  ASSERT_EQ(rescue.blocks.size(), kBlocks - 1 + 2);
  EXPECT_EQ(rescue.blocks.back().content_offset, specimen.content.size() + offsets[1]);
}

TEST_F(FlushedFrame, WithoutChecksumsOrAHeaderTheIndexFindsTheBlocks) {
  Specimen unchecked;
  unchecked.add_frame(pieces, false);
  std::fill_n(unchecked.coded.begin(), 20, 0);
  EXPECT_EQ(found_in(rescue_from(unchecked.coded, false)), offsets_without(0, 1));
}

// A pipe shows its index too late to find blocks by, but in time to confirm or doubt them.
TEST(FarIndex, SettlesWhatAPipeHasHandedOut) {
  constexpr engine::SalvageLimits kLimits{.reach = engine::ScanWindow::kLeastReach};
  const std::vector<Data> pieces(9, random_bytes(engine::kBlockSize));
  for (const size_t first_size : {engine::kBlockSize, size_t{3000}}) {
    Specimen specimen;
    specimen.add_frame({pieces[0], skewed_bytes(first_size, 6)});
    specimen.add_frame(pieces);
    Data damaged = specimen.coded;
    std::fill_n(&damaged[specimen.frames[1].at - 512], 4096, 0);
    const Rescue rescue = rescue_from(damaged, false, kLimits);
    check_nothing_is_wrong(specimen, damaged, rescue);
    EXPECT_EQ(rescue.content_size, specimen.content.size());
    EXPECT_EQ(rescue.blocks.size(), 1U + 8U);
    // Nothing checks the size of a short block that is damaged.
    EXPECT_EQ(rescue.doubts.size(), first_size == engine::kBlockSize ? 0U : 1U);
  }
}

TEST(ThinnedIndex, PlacesAndConfirmsTheBlocksBetweenItsEntries) {
  Specimen specimen;
  std::vector<Data> pieces;
  for (size_t i = 0; i < 4 * engine::kMaxIndexEntries; ++i) pieces.push_back(random_bytes(9, i));
  specimen.add_frame(pieces);
  const std::vector<Specimen::Block>& blocks = specimen.frames[0].blocks;
  Data damaged = specimen.coded;
  for (const size_t first : {100, 205, 310, 415}) {
    std::fill(&damaged[blocks[first].at], &damaged[blocks[first + 2].at], 0);
  }
  const Rescue rescue = rescue_from(damaged, true);
  check_nothing_is_wrong(specimen, damaged, rescue);
  EXPECT_GT(check_nothing_is_missed(specimen, damaged, rescue, SIZE_MAX), 8000U);
}

}  // namespace
}  // namespace hufflane::test
