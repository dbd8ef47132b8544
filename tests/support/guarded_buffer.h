#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::test {

// Memory that touches an inaccessible page, so that any overrun on that side crashes the test.
class GuardedBuffer {
 public:
  enum class Guard { kAfter, kBefore };

  explicit GuardedBuffer(size_t size, Guard guard = Guard::kAfter);
  explicit GuardedBuffer(Bytes contents, Guard guard = Guard::kAfter);
  ~GuardedBuffer();
  GuardedBuffer(const GuardedBuffer&) = delete;
  GuardedBuffer& operator=(const GuardedBuffer&) = delete;

  [[nodiscard]] MutableBytes bytes() const { return bytes_; }
  [[nodiscard]] uint8_t* data() const { return bytes_.data(); }
  [[nodiscard]] size_t size() const { return bytes_.size(); }

 private:
  MutableBytes mapping_;
  MutableBytes bytes_;
};

}  // namespace hufflane::test
