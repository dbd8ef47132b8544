#pragma once

#include "engine/recovery/footer.h"
#include "engine/recovery/scan_window.h"

namespace hufflane::engine {

inline constexpr size_t kLongestUnit = block_bound(kBlockSize);

// A place in joined frames. Unlike FrameParser it can be put anywhere, and it verifies payloads.
struct FrameCursor {
  uint64_t at = 0;
  bool in_frame = false;
  // Of the frame that it is in, or was in last:
  FrameHeader frame;
  bool header_lost = false;  // so `frame` is assumed
  uint64_t frame_begin = 0;
  uint64_t content_offset = 0;

  // At `begin`, in a frame whose header cannot be read.
  static FrameCursor without_header(uint64_t begin);

  [[nodiscard]] IndexEntry place() const { return {content_offset, at - frame_begin}; }

  // Moves past a frame header. After a failure nothing has changed.
  [[nodiscard]] hfl_status enter_frame(ScanWindow& window);
  // Reads the header of the block at `at`, and verifies its payload.
  [[nodiscard]] hfl_status read_block(ScanWindow& window, BlockHeader& header) const;
  // The frame's footer, if that is what stands at `at`.
  [[nodiscard]] std::optional<Footer> read_end(ScanWindow& window) const;

  void pass(const BlockHeader& block) {
    at += block.stored_size();
    content_offset += block.content_size;
  }
};

// Whether `header` is that of a later format version, and not a damaged one.
bool names_newer_version(Bytes header);

}  // namespace hufflane::engine
