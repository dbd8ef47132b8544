#include "engine/recovery/scan_window.h"

#include <algorithm>

namespace hufflane::engine {

Bytes ScanWindow::view(uint64_t offset, size_t size) {
  if (!reaches(offset, size)) return {};
  const uint64_t wanted_end = offset + size;
  if (wanted_end > released_ + reach_) return view_far(offset, size);
  if (wanted_end > end_ && !ended_) read_up_to(wanted_end);
  if (offset >= end_) return {};
  return Bytes(near_).subspan(offset - begin_, std::min(wanted_end, end_) - offset);
}

void ScanWindow::read_up_to(uint64_t offset) {
  constexpr uint64_t kLeastRead = 64 << 10;
  if (offset + kLeastRead > begin_ + near_.size()) {
    near_.erase(near_.begin(), near_.begin() + static_cast<ptrdiff_t>(released_ - begin_));
    begin_ = released_;
    // With a quarter to spare, a byte is moved only a few times. Reserving touches no memory.
    const auto with_spare = [](size_t size) { return size + size / 4 + kLeastRead; };
    const size_t size = with_spare(offset - begin_);
    if (size > near_.capacity()) near_.reserve(with_spare(size > kLeastReach ? reach_ : 2 * size));
    near_.resize(size);
  }
  while (end_ < offset && !ended_) {
    const size_t most = std::max(offset - end_, kLeastRead);
    const size_t got = read_(end_, MutableBytes(near_).subspan(end_ - begin_, most));
    end_ += got;
    ended_ = got == 0;
  }
}

Bytes ScanWindow::view_far(uint64_t offset, size_t size) {
  const MutableBytes room = far_.take(size).first(size);
  size_t filled = 0;
  while (filled < size) {
    const size_t got = read_(offset + filled, room.subspan(filled));
    if (got == 0) break;
    filled += got;
  }
  return room.first(filled);
}

void ScanWindow::release(uint64_t offset) {
  if (seekable_ && offset > end_) begin_ = end_ = offset;
  released_ = std::max(released_, std::min(offset, end_));
}

}  // namespace hufflane::engine
