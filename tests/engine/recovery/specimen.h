// Joined frames whose every record is known, damage to them, and the rule that recovery must keep.
#pragma once

#include "tests/engine/recovery/rescue.h"
#include "tests/support/rng.h"

namespace hufflane::test {

struct Specimen {
  struct Block {
    size_t at;
    size_t payload_at;
    size_t end;
    size_t content_offset;
  };
  struct Frame {
    size_t at;
    std::vector<Block> blocks;
    size_t footer_at;
    size_t end;
    bool checksum;
  };

  // Adds a frame with a block for each piece. A block that would not shrink by a third is stored,
  // so that frames within the content stay as they are.
  void add_frame(const std::vector<Data>& pieces, bool checksum = true);

  Data coded;
  Data content;
  std::vector<Frame> frames;
};

// One to four frames, in which some blocks are flushed early and some hold other frames.
Specimen random_specimen(Rng& rng, size_t block_size);

// Wipes stretches, flips bits and cuts the end off, most often near the edges of records.
Data damaged_copy(const Specimen& specimen, Rng& rng);

// The first half of the rule: what is vouched for is the original's content at that place, and
// what is missing is listed.
void check_nothing_is_wrong(const Specimen& specimen, Bytes damaged, const Rescue& rescue);

// The second half: an intact block is vouched for if intact records tell its place. Returns the
// number of such blocks that lie behind damage.
size_t check_nothing_is_missed(const Specimen& specimen, Bytes damaged, const Rescue& rescue,
                               size_t reach);

}  // namespace hufflane::test
