// What has been passed of one frame, to be checked against its footer.
#pragma once

#include <deque>

#include "engine/recovery/footer.h"

namespace hufflane::engine {

class FrameLedger {
 public:
  // Blocks that follow each other.
  struct Streak {
    IndexEntry begin;
    IndexEntry end;
    bool unbroken = true;
    bool has_checksums = false;
  };

  void start(const FrameHeader& header);
  void add(const BlockHeader& block);
  // A damaged block whose sizes are proven. `unit` may be out of reach, and so empty.
  void add_lost(const BlockHeader& block, Bytes unit);
  // Goes on at `place`, after a stretch that could have held anything.
  void jump(IndexEntry place);

  // Unknown after a jump.
  [[nodiscard]] std::optional<uint64_t> blocks() const { return blocks_; }
  // Where one of the last blocks lay, if it was the same as `block`.
  [[nodiscard]] std::optional<uint64_t> frame_offset_of(const BlockHeader& block) const;

  // The streaks that the frame's own footer contradicts, or that might be the stored content of a
  // lost block for all that it tells. Blocks without checksums are in doubt anyway.
  [[nodiscard]] std::vector<Streak> doubtful_streaks(const Footer& end) const;

 private:
  struct Passed {
    IndexEntry place;
    uint32_t checksum;
  };

  void advance(const BlockHeader& block);
  static bool confirms(const Footer& end, const Streak& streak);

  std::vector<Streak> streaks_;
  std::optional<uint64_t> blocks_;
  std::deque<Passed> recent_;
  uint32_t good_digest_ = 0;
  // The sums that the checksums of the lost blocks may have had. Empty if there is no telling.
  std::vector<uint32_t> lost_digests_;
};

}  // namespace hufflane::engine
