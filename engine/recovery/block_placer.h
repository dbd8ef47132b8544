// Finds a block's content offset. Its checksum is seeded with that, so offsets are tried until one
// verifies: from an index if there is one, then the likely ones, then all.
#pragma once

#include "engine/recovery/end_finder.h"
#include "engine/recovery/prober.h"

namespace hufflane::engine {

// Where a walk through a frame has failed.
struct Damage {
  FrameCursor cursor;
  std::vector<BlockHeader> claimed;  // Prober::claimed_blocks
  bool at_footer = false;            // the frame's marker and total stand there

  // The most content that can lie in a frame before `at`. It bounds the zeros that a forged size
  // can ask for.
  [[nodiscard]] uint64_t most_content_before(uint64_t at) const;
};

struct Placement {
  uint64_t content_offset;
  std::optional<int64_t> frame_begin;  // according to the index that gave the offset
};

class BlockPlacer {
 public:
  BlockPlacer(Prober& prober, const Damage& damage) : prober_(prober), damage_(damage) {}

  std::optional<Placement> by_index(uint64_t at, const BlockHeader& header,
                                    const EndFinder::PlacedEnd& end);
  // In the damaged frame, or in a later one whose beginning is lost. Needs checksums.
  std::optional<Placement> by_trying(uint64_t at, const BlockHeader& header);

 private:
  std::optional<uint64_t> guess_offset(uint64_t at, const BlockHeader& header);
  std::optional<uint64_t> search_offset(uint64_t at, const BlockHeader& header);

  Prober& prober_;
  const Damage& damage_;
};

}  // namespace hufflane::engine
