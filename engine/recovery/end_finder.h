// Looks ahead for footers with an index. Each tells where its frame begins and where the blocks
// lie, but may belong to a frame that is only the stored content of another.
#pragma once

#include <map>

#include "engine/recovery/footer.h"
#include "engine/recovery/scan_window.h"

namespace hufflane::engine {

class EndFinder {
 public:
  struct PlacedEnd {
    uint64_t at;
    Footer unit;
  };
  // By the start of the frame. That is negative if enough bytes were cut out of it.
  using Ends = std::multimap<int64_t, PlacedEnd>;

  // Looks at most `distance` bytes ahead, and at each byte once.
  EndFinder(ScanWindow& window, uint64_t distance) : window_(window), distance_(distance) {}

  // Looks from `at` until it has the end of the frame that begins at `frame_begin`, and returns
  // that, or until no frame around `at` can end later.
  const PlacedEnd* look(uint64_t at, uint64_t frame_begin);
  // Drops the footers before `at`.
  void forget(uint64_t at);

  [[nodiscard]] const Ends& ends() const { return ends_; }

 private:
  bool look_further();
  void note(uint64_t at, Footer unit);

  ScanWindow& window_;
  uint64_t distance_;
  Ends ends_;
  size_t entries_ = 0;  // in all of ends_
  uint64_t searched_to_ = 0;
  uint64_t last_long_frame_ = 0;  // the start of a frame that no block could hold
};

}  // namespace hufflane::engine
