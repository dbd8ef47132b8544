#include "engine/range/range_cursor.h"

#include <algorithm>

namespace hufflane::engine {

hfl_status RangeCursor::open(Source& source, uint64_t start, uint64_t length) {
  left_ = 0;
  finder_.open(source);
  uint64_t content_size = 0;
  if (!measure_content(content_size)) return finder_.failure();
  if (start > content_size) return HFL_ERROR_RANGE;
  left_ = std::min(length, content_size - start);
  if (left_ == 0 || find_outer_frames(content_size, start)) return HFL_OK;
  left_ = 0;
  return finder_.failure();
}

hfl_status RangeCursor::next(RangeBlock& block) {
  if (advance(block)) return HFL_OK;
  left_ = 0;
  return finder_.failure();
}

// The walk must arrive at offset 0: a cut file may well end in a frame that is only stored content.
bool RangeCursor::measure_content(uint64_t& size) {
  if (!finder_.skip_padding(frames_end_)) return false;
  for (uint64_t end = frames_end_; end > 0; end = frame_.begin) {
    if (!finder_.find_backward(end, frame_) || frame_.content_size() > UINT64_MAX - size) {
      return false;
    }
    size += frame_.content_size();
  }
  return true;
}

// Enters the range's first frame, and notes its last one on the way there.
bool RangeCursor::find_outer_frames(uint64_t content_size, uint64_t start) {
  last_begin_.reset();
  const uint64_t range_end = start + left_;
  uint64_t content_begin = content_size;
  for (uint64_t end = frames_end_; content_begin > start; end = frame_.begin) {
    if (!finder_.find_backward(end, frame_) || frame_.content_size() > content_begin) return false;
    const uint64_t content_end = content_begin;
    content_begin -= frame_.content_size();
    if (content_begin < range_end && range_end < content_end) {
      last_begin_ = frame_.begin;
      last_end_ = end;
    }
  }
  wanted_ = start - content_begin;
  at_ = checked_to_ = frame_.seek_points.front();
  return wanted_ > 0 || enter_frame(frame_.begin);
}

// A frame that lies wholly within the range is checked in full, its digest of checksums included.
bool RangeCursor::enter_frame(uint64_t begin) {
  const bool found = begin == last_begin_ ? finder_.find_backward(last_end_, frame_)
                                          : finder_.find_forward(begin, frames_end_, frame_);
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
