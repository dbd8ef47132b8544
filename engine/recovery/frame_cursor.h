#pragma once

#include "engine/recovery/end_record.h"
#include "engine/recovery/scan_window.h"

namespace hufflane::engine {

// A place in joined frames. Unlike FrameParser it can be put anywhere, and it verifies payloads.
struct FrameCursor {
  uint64_t at = 0;
  bool in_frame = false;
  // Of the frame that it is in, or was in last:
  FrameHeader frame;
  uint64_t frame_begin = 0;
  uint64_t content_offset = 0;

  // Moves past a frame header, a block or an end record, and sets `block` for a block. After a
  // failure nothing has changed.
  [[nodiscard]] hfl_status step(ScanWindow& window, std::optional<BlockHeader>& block);

  // The header at `at`, if it is a valid one for a block. Nothing vouches for its sizes.
  [[nodiscard]] std::optional<BlockHeader> block_header(ScanWindow& window) const;
};

}  // namespace hufflane::engine
