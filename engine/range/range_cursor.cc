#include "engine/range/range_cursor.h"

#include <algorithm>

namespace hufflane::engine {

hfl_status RangeCursor::open(Source& source, uint64_t start, uint64_t length) {
  const hfl_status status = list_frames(source);
  return status == HFL_OK ? seek(source, start, length) : status;
}

hfl_status RangeCursor::list_frames(Source& source) {
  left_ = 0;
  finder_.open(source);
  return frames_.build(finder_, frame_) ? HFL_OK : finder_.failure();
}

hfl_status RangeCursor::seek(Source& source, uint64_t start, uint64_t length) {
  left_ = 0;
  finder_.open(source);
  if (start > frames_.content_size()) return HFL_ERROR_RANGE;
  left_ = std::min(length, frames_.content_size() - start);
  if (left_ == 0 || find_outer_frames(start)) return HFL_OK;
  left_ = 0;
  return finder_.failure();
}

hfl_status RangeCursor::next(RangeBlock& block) {
  if (advance(block)) return HFL_OK;
  left_ = 0;
  return finder_.failure();
}

// Notes the range's last frame, and enters its first.
bool RangeCursor::find_outer_frames(uint64_t start) {
  const uint64_t range_end = start + left_;
  uint64_t content_begin = 0;
  if (!frames_.find(finder_, range_end - 1, frame_, content_begin)) return false;
  last_begin_.reset();
  if (range_end - content_begin < frame_.content_size()) {
    last_begin_ = frame_.begin;
    last_end_ = frame_.end;
  }
  if (start < content_begin && !frames_.find(finder_, start, frame_, content_begin)) return false;
  wanted_ = start - content_begin;
  at_ = checked_to_ = frame_.seek_points.front();
  return wanted_ > 0 || enter_frame(frame_.begin);
}

// A frame that lies wholly within the range is checked in full, its digest of checksums included.
bool RangeCursor::enter_frame(uint64_t begin) {
  const bool found = begin == last_begin_ ? finder_.find_backward(last_end_, frame_)
                                          : finder_.find_forward(begin, frames_.end(), frame_);
  if (!found || frame_.begin != begin) return false;
  wanted_ = 0;
  at_ = checked_to_ = frame_.seek_points.front();
  return true;
}

// Hops from the seek point before the wanted byte to the one after it. Landing there exactly
// vouches for the sizes in between, which matters most in a frame without checksums.
bool RangeCursor::check_to_next_seek_point() {
  const auto after = std::partition_point(
      frame_.seek_points.begin(), frame_.seek_points.end(),
      [this](const IndexEntry& point) { return point.content_offset <= wanted_; });
  checked_to_ = *after;
  IndexEntry at = *(after - 1);
  for (BlockHeader header; at.content_offset < checked_to_.content_offset;) {
    if (at.content_offset <= wanted_) at_ = at;
    if (!finder_.hop(frame_, checked_to_, at, header)) return false;
  }
  return at.frame_offset == checked_to_.frame_offset;
}

bool RangeCursor::advance(RangeBlock& block) {
  while (wanted_ == frame_.content_size()) {
    if (!enter_frame(frame_.end)) return false;
  }
  if (wanted_ >= checked_to_.content_offset && !check_to_next_seek_point()) return false;
  // The second test fails only if the source has changed since check_to_next_seek_point.
  if (!finder_.hop(frame_, checked_to_, at_, block.header) || at_.content_offset <= wanted_)
    return false;
  block.payload_offset = frame_.begin + at_.frame_offset - block.header.payload_size;
  block.skip = wanted_ - block.header.offset;
  block.size = std::min(left_, at_.content_offset - wanted_);
  wanted_ += block.size;
  left_ -= block.size;
  return true;
}

}  // namespace hufflane::engine
