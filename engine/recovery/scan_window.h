#pragma once

#include <functional>
#include <vector>

#include "engine/base/buffer.h"

namespace hufflane::engine {

// Input that is read once, front to back, and can be looked at some way ahead. Memory is bounded.
class ScanWindow {
 public:
  // Reads at least one byte, or returns 0 at the end. What it throws passes through. Unless the
  // input is seekable, each read starts where the last one ended.
  using Read = std::function<size_t(uint64_t offset, MutableBytes into)>;

  // Room for the few blocks that a search compares.
  static constexpr size_t kLeastReach = size_t{3} << 20;

  // A pipe can be seen for `reach` bytes beyond those released, and a file anywhere.
  ScanWindow(Read read, bool seekable, size_t reach)
      : read_(std::move(read)), seekable_(seekable), reach_(seekable ? kLeastReach : reach) {}

  // Short at the end of the input, and empty out of reach. Valid until the next call.
  Bytes view(uint64_t offset, size_t size);
  // Whether the input is known to have no byte at `offset`.
  bool ends_by(uint64_t offset) { return reaches(offset, 1) && view(offset, 1).empty(); }

  // Puts all before `offset` out of reach.
  void release(uint64_t offset);
  [[nodiscard]] uint64_t released() const { return released_; }

 private:
  [[nodiscard]] bool reaches(uint64_t offset, size_t size) const {
    return offset >= released_ && (seekable_ || offset + size <= released_ + reach_);
  }
  void read_up_to(uint64_t offset);
  Bytes view_far(uint64_t offset, size_t size);

  Read read_;
  bool seekable_;
  size_t reach_;
  std::vector<uint8_t> near_;  // holds the input from begin_ to end_
  Buffer far_;
  uint64_t begin_ = 0;
  uint64_t released_ = 0;
  uint64_t end_ = 0;
  bool ended_ = false;
};

}  // namespace hufflane::engine
