// Tests what the bytes near some damage might be. Every test is paid for from one account, which
// grows as the input goes by, so that all searches together take linear time on any input.
#pragma once

#include "engine/block/block_decoder.h"
#include "engine/recovery/frame_cursor.h"

namespace hufflane::engine {

// Damaged blocks whose sizes are proven, because they lead to a unit that fits there.
struct Bridge {
  FrameCursor from;
  std::vector<BlockHeader> blocks;
  FrameCursor to;
};

class Prober {
 public:
  // The account holds at most `effort`, in bytes hashed.
  Prober(ScanWindow& window, uint64_t effort)
      : window_(window), effort_(static_cast<int64_t>(effort)), credit_(effort_) {}

  [[nodiscard]] ScanWindow& window() const { return window_; }

  // The input has gone by up to `at`.
  void earn(uint64_t at);
  void spend(uint64_t bytes) { credit_ -= static_cast<int64_t>(bytes); }
  [[nodiscard]] int64_t credit() const { return credit_; }
  // One long search may spend down to this, which leaves enough for the short ones.
  [[nodiscard]] int64_t floor() const { return std::max(credit_ - effort_ / 4, effort_ / 4); }

  // A valid header, followed by a valid header of a part. Nothing vouches for its sizes.
  std::optional<BlockHeader> plausible_block(uint64_t at, const FrameHeader& frame);
  // Without checksums, only that the block is whole.
  bool verifies(uint64_t at, BlockHeader header, uint64_t content_offset);

  // The next few blocks, if their headers are to be believed.
  std::vector<BlockHeader> claimed_blocks(FrameCursor cursor);
  // Most damage is within payloads, or within a frame header. Then the headers lead across it.
  std::optional<Bridge> bridge(const FrameCursor& damaged);
  // Whether all up to `at` is one block with that much content, of which only the header is wrong.
  std::optional<BlockHeader> block_up_to(const FrameCursor& damaged, uint64_t at, uint64_t content,
                                         bool may_decode);

 private:
  std::optional<Bridge> bridge_from(const FrameCursor& start, bool may_be_empty);

  ScanWindow& window_;
  int64_t effort_;
  int64_t credit_;
  uint64_t earned_to_ = 0;
  std::unique_ptr<BlockDecoder> decoder_ = std::make_unique<BlockDecoder>();
  Buffer content_;
};

}  // namespace hufflane::engine
