#pragma once

#include <vector>

#include "io/system/descriptor.h"

namespace hufflane::io {

// Fills a new regular file in the way that costs the kernel least. Long runs of zeros become holes.
class FileWriter {
 public:
  // `file` and `name` must outlive this. A file that is `replacing` another gets no space ahead of
  // its data, since ext4 would then no longer flush it before the rename takes effect.
  FileWriter(const Descriptor& file, std::string_view name, bool replacing)
      : file_(file), name_(name), may_reserve_(!replacing) {}

  void append(Bytes data);
  void finish();

 private:
  void write(Bytes data);
  void write_tail();
  void skip(size_t size);
  void reserve(uint64_t end);
  void trim();

  const Descriptor& file_;
  std::string_view name_;
  bool may_reserve_;
  uint64_t position_ = 0;
  uint64_t reserved_end_ = 0;
  bool ends_in_hole_ = false;
  std::vector<uint8_t> tail_;  // belongs at position_, and waits for its unit to fill
};

}  // namespace hufflane::io
