// Finds the next good record after damage.
//
// A block's checksum is seeded with its content offset, so a block is found by trying each byte as
// a header, and its place by trying offsets until one verifies: from the index if that can be read,
// then the likely ones, then all. A stored block may hold other frames, whose records verify just
// as well. They betray themselves by breaking off within one block's length, where a true record
// follows, so a find that leads no further than that is held back until this can be seen.
#pragma once

#include "engine/recovery/frame_cursor.h"

namespace hufflane::engine {

struct Landmark {
  enum class Kind {
    kBlock,       // of the damaged frame
    kEnd,         // its end record
    kShiftedEnd,  // an end record, but the frame has another length than it says
    kNextFrame,
    kEndOfInput
  };

  Kind kind;
  uint64_t at;
  uint64_t content_offset = 0;  // of a block; for an end record, the frame's content size
  size_t size = 0;              // of an end record
};

class Resynchronizer {
 public:
  // `effort` bounds the bytes hashed in one search. All searches together take time linear in the
  // input, whatever it holds.
  Resynchronizer(ScanWindow& window, uint64_t effort)
      : window_(window), effort_(static_cast<int64_t>(effort)), credit_(effort_) {}

  // `damaged` is in a frame, at the record that failed. Searches from `from`, which is not beyond
  // that, and releases what it has passed.
  Landmark find(const FrameCursor& damaged, uint64_t from);

 private:
  struct PlacedEnd {
    uint64_t at;
    EndRecord record;

    [[nodiscard]] uint64_t frame_begin() const { return at - record.frame_offset(); }
  };
  // The records that verify from a landmark on.
  struct Chain {
    uint64_t end;
    uint64_t content_end;  // in the damaged frame, if the landmark is its block
    bool anchored;         // it cannot lie within another block
  };

  std::optional<Landmark> landmark_after_claimed_block();
  void look_for_end_records();
  bool note_end_record(uint64_t at, EndRecord record);
  Landmark scan(uint64_t from);
  std::optional<Landmark> landmark_at(uint64_t at);
  Chain follow(const Landmark& landmark);
  bool starts_headless_frame(uint64_t at);

  std::optional<BlockHeader> plausible_block(uint64_t at);
  std::optional<uint64_t> place_block(uint64_t at, const BlockHeader& header);
  std::optional<uint64_t> offset_by_index(uint64_t at);
  std::optional<uint64_t> guess_offset(uint64_t at, const BlockHeader& header);
  std::optional<uint64_t> search_offset(uint64_t at, const BlockHeader& header);
  bool verifies(uint64_t at, BlockHeader header, uint64_t offset);
  [[nodiscard]] uint64_t most_content_before(uint64_t at) const;
  void earn(uint64_t at);

  ScanWindow& window_;
  int64_t effort_;
  int64_t credit_;  // bytes that may still be hashed, or looked at ahead of the scan
  uint64_t earned_to_ = 0;

  FrameCursor damaged_;
  std::optional<BlockHeader> claimed_;  // the header at the damage, if it is valid
  // What looking ahead has found, for the frame that begins at searched_for_:
  std::optional<uint64_t> searched_for_;
  uint64_t searched_to_ = 0;
  std::optional<PlacedEnd> own_end_;
  std::optional<PlacedEnd> headless_end_;  // of a later frame whose header is ruined
};

}  // namespace hufflane::engine
