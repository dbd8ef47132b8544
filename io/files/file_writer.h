#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "io/system/descriptor.h"

namespace hufflane::io {

// Writes that start and end at a multiple of this let the page cache use large pieces, which are
// quicker to fill and to read.
inline constexpr size_t kWriteUnit = size_t{64} << 10;

// Fills a new regular file in the way that costs the kernel least. Long runs of zeros become holes.
// It never takes space but for the bytes that it is writing, so a file that fits cannot fail.
class FileWriter {
 public:
  // `file` and `name` must outlive this. A file that is `replacing` another is never allocated
  // before it is written, since ext4 would then no longer flush it before the rename takes effect.
  FileWriter(const Descriptor& file, std::string_view name, bool replacing)
      : file_(file), name_(name), may_allocate_(!replacing) {}

  // A file is written by one of these two. The second is for any threads, in any order.
  void append(Bytes data);
  void write_at(uint64_t offset, Bytes data);

  void finish(uint64_t size);

 private:
  void write_tail();
  void allocate(uint64_t offset, size_t size);

  const Descriptor& file_;
  std::string_view name_;
  bool may_allocate_;
  std::once_flag file_system_checked_;
  std::atomic<bool> has_holes_ = false;
  uint64_t position_ = 0;
  std::vector<uint8_t> tail_;  // belongs at position_, and waits for its unit to fill
};

}  // namespace hufflane::io
