#pragma once

#include "engine/models/repeats/match_finder.h"

namespace hufflane::engine {

// What was seen of the repeats in some content.
struct RepeatsTally {
  size_t probed = 0;   // bytes
  size_t covered = 0;  // those of them in a match
  size_t matches = 0;  // that start among them

  RepeatsTally& operator+=(const RepeatsTally& other) {
    probed += other.probed;
    covered += other.covered;
    matches += other.matches;
    return *this;
  }
};

// How much each cell of a block repeats what comes before it. Keeps its working memory.
class RepeatsProfile {
 public:
  // A screen, which works only on the cells that are asked for. It enters every so many places into
  // a small table, and looks up that many neighbouring places in each cell: if those lie in a long
  // match, one of them meets an entered place of its source. Short matches mostly go unseen.
  void begin_screen(Bytes block);

  // The whole block through a greedy search, which takes about fifty times as long.
  void measure(Bytes block, MatchFinder& finder);

  // Of the cells that overlap these places. A screen leaves out the cells that a call skips.
  RepeatsTally tally(size_t begin, size_t end);

  // Whether some content repeats itself at length, as a tiled or stacked array does. That shows at
  // any distance, for an eighth of the screen's work.
  bool has_long_repeats(Bytes content);

  [[nodiscard]] size_t cell_size() const { return cell_size_; }

 private:
  static constexpr size_t kMostCells = 32;

  void divide(Bytes block, size_t cells);
  void screen_cell(size_t cell);

  Bytes block_;
  size_t cell_size_ = 0;
  size_t known_cells_ = 0;
  std::array<RepeatsTally, kMostCells> cells_;
  size_t stride_ = 0;
  size_t hashed_bytes_ = 0;
  size_t next_entry_ = 0;
  int slot_bits_ = 0;
  std::span<uint32_t> slots_;
  Buffer room_;
  Buffer long_room_;
};

}  // namespace hufflane::engine
