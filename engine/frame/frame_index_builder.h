// Every byte of a footer follows from the headers before it (docs/format.md, "Footer").
// So the writer and the parser both build it: one emits it, the other compares.
#pragma once

#include <vector>

#include "engine/base/buffer.h"
#include "engine/frame/headers.h"

namespace hufflane::engine {

// Where a unit starts, counted from the start of its frame.
struct IndexEntry {
  uint64_t content_offset;
  uint64_t frame_offset;
};

// The index thins out as a frame grows, which bounds the memory of writer and reader.
inline constexpr size_t kMaxIndexEntries = 2048;
// After the entries: the digest of the block checksums, the entry count, the index's checksum.
inline constexpr size_t kIndexFooterSize = 12;

// The most that the footer of a frame with that many blocks takes.
size_t footer_bound(uint64_t blocks);

class FrameIndexBuilder {
 public:
  void start(const FrameHeader& header);
  // In frame order.
  void add(const BlockHeader& block);
  // Valid until the next call.
  Bytes footer();

  // The position of the next unit.
  [[nodiscard]] const IndexEntry& next() const { return next_; }

 private:
  IndexEntry next_{};
  uint64_t blocks_ = 0;
  uint64_t stride_ = 1;
  uint32_t digest_ = 0;
  std::vector<IndexEntry> entries_;  // of blocks stride_, 2 * stride_, ...
  Buffer unit_;
};

}  // namespace hufflane::engine
