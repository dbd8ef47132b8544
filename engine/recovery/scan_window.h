#pragma once

#include <functional>

#include "engine/base/buffer.h"

namespace hufflane::engine {

// Input that is read once, front to back, and can be looked at some way ahead. Memory is bounded.
class ScanWindow {
 public:
  // Reads at least one byte, or returns 0 at the end. What it throws passes through. Unless the
  // input is seekable, each read starts where the last one ended.
  using Read = std::function<size_t(uint64_t offset, MutableBytes into)>;

  // How far beyond the released bytes a pipe can be seen.
  static constexpr size_t kReach = size_t{2} << 20;

  ScanWindow(Read read, bool seekable) : read_(std::move(read)), seekable_(seekable) {}

  // Short at the end of the input, and empty where it does not reach. Valid until the next call.
  // `size` is at most kReach.
  Bytes view(uint64_t offset, size_t size);
  [[nodiscard]] bool reaches(uint64_t end) const { return seekable_ || end <= released_ + kReach; }
  // Whether the input is known to have no byte at `offset`.
  bool ends_by(uint64_t offset) { return reaches(offset + 1) && view(offset, 1).empty(); }

  // Nothing before `offset` will be looked at again.
  void release(uint64_t offset);

 private:
  Bytes view_far(uint64_t offset, size_t size);

  Read read_;
  bool seekable_;
  Buffer near_;  // holds the input from begin_ to end_
  Buffer far_;
  uint64_t begin_ = 0;
  uint64_t released_ = 0;
  uint64_t end_ = 0;
  bool ended_ = false;
};

}  // namespace hufflane::engine
