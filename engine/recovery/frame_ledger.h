// What has been passed of one frame, to be checked against its end record.
#pragma once

#include <deque>

#include "engine/recovery/end_record.h"

namespace hufflane::engine {

class FrameLedger {
 public:
  // Blocks that follow each other.
  struct Run {
    IndexEntry begin;
    IndexEntry end;
    bool unbroken = true;
    bool has_checksums = false;
  };

  void start(const FrameHeader& header);
  void add(const BlockHeader& block);
  // A damaged block whose sizes are proven. `record` may be out of reach, and so empty.
  void add_lost(const BlockHeader& block, Bytes record);
  // Goes on at `place`, after a stretch that could have held anything.
  void jump(IndexEntry place);

  // Unknown after a jump.
  [[nodiscard]] std::optional<uint64_t> blocks() const { return blocks_; }
  // Where one of the last blocks lay, if it was the same as `block`.
  [[nodiscard]] std::optional<uint64_t> frame_offset_of(const BlockHeader& block) const;

  // The runs that the frame's own end record contradicts, or that might be the stored content of a
  // lost block for all that it tells. Blocks without checksums are in doubt anyway.
  [[nodiscard]] std::vector<Run> doubtful_runs(const EndRecord& end) const;

 private:
  struct Passed {
    IndexEntry place;
    uint32_t checksum;
  };

  void advance(const BlockHeader& block);
  static bool confirms(const EndRecord& end, const Run& run);

  std::vector<Run> runs_;
  std::optional<uint64_t> blocks_;
  std::deque<Passed> recent_;
  uint32_t good_digest_ = 0;
  // The sums that the checksums of the lost blocks may have had. Empty if there is no telling.
  std::vector<uint32_t> lost_digests_;
};

}  // namespace hufflane::engine
