#pragma once

#include <vector>

#include "engine/range/frame_finder.h"

namespace hufflane::engine {

// Where joined frames lie. They carry no common index, so the list is made by walking them from the
// back, trailer by trailer. Of many frames it notes only every second, fourth and so on, so that
// its memory is bounded. A call that returns false leaves the cause with the finder.
class FrameList {
 public:
  // `frame` is working memory.
  [[nodiscard]] bool build(FrameFinder& finder, FrameMap& frame);

  [[nodiscard]] uint64_t content_size() const { return content_size_; }
  // Where the last frame ends, before any zero padding.
  [[nodiscard]] uint64_t end() const { return end_; }

  // Maps the frame that holds the content's byte at `position`, which is below content_size(), and
  // tells where that frame's content begins.
  [[nodiscard]] bool find(FrameFinder& finder, uint64_t position, FrameMap& frame,
                          uint64_t& content_begin) const;

 private:
  struct FrameEnd {
    uint64_t offset;
    uint64_t content_after;
  };

  std::vector<FrameEnd> ends_;  // the last frame's first
  uint64_t end_ = 0;
  uint64_t content_size_ = 0;
};

}  // namespace hufflane::engine
