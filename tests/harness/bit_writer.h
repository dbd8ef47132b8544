#pragma once

#include "tests/harness/generators.h"
#include "tests/reference/readers.h"

namespace hufflane::harness {

using reference::append;
using reference::append_integer;

struct BitPattern {
  uint32_t value = 0;
  size_t length = 0;
};

// Bit by bit, and apart from the library's writers, whose output it is there to check.
class BitWriter {
 public:
  // Which bit of each byte, and of each field, comes first.
  enum Order { kLeastFirst, kMostFirst };

  explicit BitWriter(Order order) : order_(order) {}

  void bit(bool set) {
    if (size_ % 8 == 0) bytes_.push_back(0);
    if (set)
      bytes_.back() |=
          static_cast<uint8_t>(1 << (order_ == kLeastFirst ? size_ % 8 : 7 - size_ % 8));
    ++size_;
  }

  void field(uint64_t value, size_t width) {
    for (size_t i = 0; i < width; ++i)
      bit((value >> (order_ == kLeastFirst ? i : width - 1 - i) & 1) == 1);
  }

  void codeword(BitPattern word) {
    for (size_t i = word.length; i-- > 0;) bit((word.value >> i & 1) == 1);
  }

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] const Data& bytes() const { return bytes_; }

 private:
  Order order_;
  Data bytes_;
  size_t size_ = 0;
};

}  // namespace hufflane::harness
