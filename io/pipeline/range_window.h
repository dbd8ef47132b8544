#pragma once

#include <hufflane/files.hpp>

#include <algorithm>

namespace hufflane::io {

// Cuts a range out of content that passes by in order.
class RangeWindow {
 public:
  struct Overlap {
    size_t skip = 0;
    size_t size = 0;
  };

  // Without a range, all of the content.
  explicit RangeWindow(const std::optional<FileRange>& range)
      : left_(range.value_or(FileRange{})) {}

  // Of the next `size` bytes.
  Overlap pass(size_t size) {
    const size_t skip = std::min<uint64_t>(left_.start, size);
    const size_t kept = std::min<uint64_t>(left_.length, size - skip);
    left_.start -= skip;
    left_.length -= kept;
    return {skip, kept};
  }

  [[nodiscard]] bool complete() const { return left_.start == 0 && left_.length == 0; }
  [[nodiscard]] uint64_t length_left() const { return left_.length; }
  // For when the content has ended.
  [[nodiscard]] hfl_status finish() const { return left_.start == 0 ? HFL_OK : HFL_ERROR_RANGE; }

 private:
  FileRange left_;
};

}  // namespace hufflane::io
