// A fixture that puts assembled blocks of version 3 before every target and the reference decoder.
#pragma once

#include <gtest/gtest.h>

#include "tests/harness/all_targets.h"
#include "tests/harness/assembler.h"

namespace hufflane::harness {

class BlockPanel : public testing::Test {
 protected:
  // Against each guard page: at one of them with a checksum that fits, and at the other without.
  // Returns the status on which all agree.
  hfl_status verdict(const Block& block);

  void expect_valid(const Parts& parts) { EXPECT_EQ(verdict(block_of(parts)), HFL_OK); }
  void expect_corrupt(const Parts& parts) {
    EXPECT_EQ(verdict(block_of(parts)), HFL_ERROR_CORRUPT);
  }

  // Random parts may be larger than their content, and a whole block has no room to make up for
  // that.
  template <class MakeParts>
  void expect_valid_whole(const MakeParts& make) {
    Block block;
    do {
      block = part_list(make());
    } while (block.payload.size() > block.size + 1);
    EXPECT_EQ(verdict(block), HFL_OK);
  }

  // Where the caller's buffer goes on, no guard page shows a write that leaves the block.
  void expect_no_write_behind(const Block& block);

  // Of a valid block's payload. Some flips must leave it valid, and others not.
  void check_every_flip_and_cut(const Block& block);

  Rng rng_{1};
  AllTargets all_targets_;
};

}  // namespace hufflane::harness
