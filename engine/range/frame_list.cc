#include "engine/range/frame_list.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// They take 64 KiB, and leave at most a two-thousandth of the frames to be walked again.
constexpr size_t kMostFrameEnds = 4096;

}  // namespace

// The walk must arrive at offset 0: a cut file may well end in a frame that is only stored content.
bool FrameList::build(FrameFinder& finder, FrameMap& frame) {
  ends_.clear();
  content_size_ = 0;
  if (!finder.skip_padding(end_)) return false;
  uint64_t stride = 1;
  for (uint64_t end = end_, walked = 0; end > 0; end = frame.begin, ++walked) {
    if (ends_.size() == kMostFrameEnds) {
      for (size_t i = 0; i < kMostFrameEnds / 2; ++i) ends_[i] = ends_[2 * i];
      ends_.resize(kMostFrameEnds / 2);
      stride *= 2;
    }
    if (walked % stride == 0) ends_.push_back({end, content_size_});
    if (!finder.find_backward(end, frame) || frame.content_size() > UINT64_MAX - content_size_) {
      return false;
    }
    content_size_ += frame.content_size();
  }
  return true;
}

bool FrameList::find(FrameFinder& finder, uint64_t position, FrameMap& frame,
                     uint64_t& content_begin) const {
  const auto lies_after = [&](const FrameEnd& end) {
    return content_size_ - end.content_after > position;
  };
  const FrameEnd& nearest = *(std::partition_point(ends_.begin(), ends_.end(), lies_after) - 1);
  content_begin = content_size_ - nearest.content_after;
  for (uint64_t end = nearest.offset; content_begin > position; end = frame.begin) {
    if (!finder.find_backward(end, frame) || frame.content_size() > content_begin) return false;
    content_begin -= frame.content_size();
  }
  return true;
}

}  // namespace hufflane::engine
