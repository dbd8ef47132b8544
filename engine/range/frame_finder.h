#pragma once

#include <vector>

#include "engine/frame/frame_index_builder.h"
#include "engine/range/source.h"

namespace hufflane::engine {

// A frame's place in its source, and the units in it that can be reached directly.
struct FrameMap {
  uint64_t begin = 0;
  uint64_t end = 0;
  FrameHeader header;
  // The first unit, those in the index, and the footer. Both offsets never fall.
  std::vector<IndexEntry> seek_points;

  [[nodiscard]] uint64_t content_size() const { return seek_points.back().content_offset; }
};

// Finds frames and blocks without reading payloads. It believes no size that it has not seen in two
// places. A call returns false if it meets damage or cannot read; failure() then says which.
class FrameFinder {
 public:
  void open(Source& source);

  // Where the last frame ends, before any zero padding.
  [[nodiscard]] bool skip_padding(uint64_t& end);

  // Maps the frame that ends at `end` from its trailer and index, whatever its length.
  [[nodiscard]] bool find_backward(uint64_t end, FrameMap& frame);

  // Maps the frame at `begin` from all its block headers, and checks its whole footer.
  [[nodiscard]] bool find_forward(uint64_t begin, uint64_t limit, FrameMap& frame);

  // Reads the header of the block at `at`, which must end by `limit`, and moves `at` past the
  // block.
  [[nodiscard]] bool hop(const FrameMap& frame, const IndexEntry& limit, IndexEntry& at,
                         BlockHeader& block);

  // The source's own failure, or else what a decoder that starts at the front would report.
  [[nodiscard]] hfl_status failure() const;

 private:
  bool read(uint64_t offset, MutableBytes out);
  // Up to kMaxHeaderSize bytes from `offset`, none from `limit` on; nothing if that fails.
  Bytes peek(uint64_t offset, uint64_t limit);
  bool start_frame(uint64_t begin, uint64_t limit, FrameMap& frame);
  bool read_index(uint64_t trailer, FrameMap& frame);
  bool holds(uint64_t offset, Bytes expected);

  Source* source_ = nullptr;
  hfl_status read_status_ = HFL_OK;
  std::array<uint8_t, kMaxHeaderSize> peeked_{};
  Buffer bytes_;
  FrameIndexBuilder index_builder_;
};

}  // namespace hufflane::engine
