#pragma once

#include "engine/range/frame_finder.h"
#include "engine/range/frame_list.h"

namespace hufflane::engine {

// A block that overlaps the range. BlockDecoder verifies its payload.
struct RangeBlock {
  BlockHeader header;
  uint64_t payload_offset;  // in the source
  size_t skip;              // content bytes before the range
  size_t size;              // content bytes within the range; at least 1
};

// Yields the blocks that cover a range of the content, in order. Reusable.
class RangeCursor {
 public:
  // Both of the steps below.
  [[nodiscard]] hfl_status open(Source& source, uint64_t start, uint64_t length);

  // Walks all the frames of `source`.
  [[nodiscard]] hfl_status list_frames(Source& source);
  // `source` has the frames last listed, and must outlive the calls to next. HFL_ERROR_RANGE if
  // `start` exceeds the content's size.
  [[nodiscard]] hfl_status seek(Source& source, uint64_t start, uint64_t length);

  // What is left of the range, cut short at the end of the content.
  [[nodiscard]] uint64_t left() const { return left_; }

  // Only while left() is not 0. After a failure it is 0.
  [[nodiscard]] hfl_status next(RangeBlock& block);

 private:
  bool find_outer_frames(uint64_t start);
  bool enter_frame(uint64_t begin);
  bool check_to_next_seek_point();
  bool advance(RangeBlock& block);

  FrameFinder finder_;
  FrameList frames_;
  // The range's last frame, if the range stops short of that frame's end.
  std::optional<uint64_t> last_begin_;
  uint64_t last_end_ = 0;

  FrameMap frame_;
  uint64_t wanted_ = 0;  // the next byte of the range, within the frame's content
  uint64_t left_ = 0;
  IndexEntry at_{};          // the next block
  IndexEntry checked_to_{};  // the headers up to here are known to add up
};

}  // namespace hufflane::engine
