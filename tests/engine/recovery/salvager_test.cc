// Frames with flushes, whose blocks can have any size. The command's tests cover full blocks.
#include "engine/recovery/salvager.h"

#include <gtest/gtest.h>

#include "engine/block/block_encoder.h"

namespace hufflane::engine {
namespace {

using Data = std::vector<uint8_t>;
using Offsets = std::vector<uint64_t>;

class FlushedFrame : public testing::Test {
 protected:
  static constexpr size_t kBlocks = 12;

  FlushedFrame() {
    const Settings settings;
    const FrameHeader header = frame_header_for(settings);
    FrameIndexBuilder index;
    index.start(header);
    frame.resize(header.size());
    write_frame_header(header, frame.data());
    BlockEncoder encoder;
    for (size_t block = 0; block < kBlocks; ++block) {
      Data content(300 + 77 * block);
      for (size_t i = 0; i < content.size(); ++i)
        content[i] = static_cast<uint8_t>('a' + i * i % 11);
      starts.push_back(frame.size());
      offsets.push_back(index.next().content_offset);
      frame.resize(frame.size() + block_bound(content.size()));
      index.add(encoder.encode(content, offsets.back(), settings, &frame[starts.back()]));
      frame.resize(index.next().frame_offset);
    }
    starts.push_back(frame.size());
    const Bytes end = index.end_record();
    frame.insert(frame.end(), end.begin(), end.end());
  }

  // The content offsets of the blocks found.
  static Offsets salvage(Bytes data, bool seekable, uint64_t effort = Salvager::kEffort) {
    const auto read = [data](uint64_t offset, MutableBytes into) {
      const Bytes rest = data.subspan(std::min<uint64_t>(offset, data.size()));
      const size_t size = std::min(rest.size(), into.size());
      copy_bytes(rest.first(size), into.data());
      return size;
    };
    Offsets found;
    Salvager salvager(read, seekable, effort);
    while (const auto piece = salvager.next()) {
      const auto* const block = std::get_if<SalvagedBlock>(&*piece);
      if (block != nullptr) found.push_back(block->content_offset);
    }
    return found;
  }

  [[nodiscard]] Offsets offsets_without(size_t first, size_t count) const {
    Offsets rest = offsets;
    rest.erase(rest.begin() + first, rest.begin() + first + count);
    return rest;
  }

  Data frame;
  Offsets starts;
  Offsets offsets;
};

TEST_F(FlushedFrame, AnyDamagedByteCostsItsOwnBlockOnly) {
  for (size_t at = 0; at < frame.size(); ++at) {
    Data damaged = frame;
    damaged[at] ^= static_cast<uint8_t>(1 << at % 8);
    const size_t after = std::upper_bound(starts.begin(), starts.end(), at) - starts.begin();
    const bool in_block = after != 0 && after <= kBlocks;
    ASSERT_EQ(salvage(damaged, at % 2 == 0), in_block ? offsets_without(after - 1, 1) : offsets)
        << at;
  }
}

TEST_F(FlushedFrame, WithoutTheEndTheOffsetIsSearchedFor) {
  frame.resize(starts.back());
  std::fill(&frame[starts[3]], &frame[starts[5] + 4], 0xFF);
  EXPECT_EQ(salvage(frame, true), offsets_without(3, 3));
  EXPECT_EQ(salvage(frame, false), offsets_without(3, 3));
}

TEST_F(FlushedFrame, TheSearchKeepsToItsEffort) {
  frame.resize(starts.back());
  std::fill(&frame[starts[3]], &frame[starts[5] + 4], 0xFF);
  EXPECT_EQ(salvage(frame, true, 100'000), offsets_without(3, kBlocks - 3));
}

TEST_F(FlushedFrame, ANewerVersionIsNotTakenForDamage) {
  frame[4] = kNewestFormatVersion + 1;
  frame[5] = 1 + 16 * kNewestFormatVersion;
  EXPECT_EQ(salvage(frame, true), Offsets());
}

}  // namespace
}  // namespace hufflane::engine
