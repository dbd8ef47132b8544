#include "engine/recovery/scan_window.h"

#include <algorithm>

#include "simd/ops/assert.h"

namespace hufflane::engine {

Bytes ScanWindow::view(uint64_t offset, size_t size) {
  HFL_ASSERT(offset >= released_ && size <= kReach);
  const uint64_t wanted_end = offset + size;
  if (wanted_end > released_ + kReach) return seekable_ ? view_far(offset, size) : Bytes();

  // Twice the reach, so that no byte is moved more than once on average.
  const MutableBytes held = near_.take(2 * kReach);
  if (released_ - begin_ >= kReach) {
    std::memmove(held.data(), &held[released_ - begin_], end_ - released_);
    begin_ = released_;
  }
  while (end_ < wanted_end && !ended_) {
    constexpr uint64_t kLeastRead = 64 << 10;
    const MutableBytes room = held.subspan(end_ - begin_);
    const size_t most = std::min<uint64_t>(room.size(), std::max(wanted_end - end_, kLeastRead));
    const size_t got = read_(end_, room.first(most));
    end_ += got;
    ended_ = got == 0;
  }
  if (offset >= end_) return {};
  return held.subspan(offset - begin_, std::min(wanted_end, end_) - offset);
}

Bytes ScanWindow::view_far(uint64_t offset, size_t size) {
  const MutableBytes room = far_.take(size);
  size_t filled = 0;
  while (filled < size) {
    const size_t got = read_(offset + filled, room.subspan(filled));
    if (got == 0) break;
    filled += got;
  }
  return room.first(filled);
}

void ScanWindow::release(uint64_t offset) {
  released_ = std::max(released_, std::min(offset, end_));
}

}  // namespace hufflane::engine
