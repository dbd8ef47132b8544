#pragma once

#include <hufflane/hufflane.h>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// Compressed bytes that can be read at any offset.
class Source {
 public:
  explicit Source(uint64_t size) : size_(size) {}
  virtual ~Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  [[nodiscard]] uint64_t size() const { return size_; }

  // Fills all of `out`, which is not empty and ends within size(). A failure is passed on as it is.
  [[nodiscard]] virtual hfl_status read(uint64_t offset, MutableBytes out) = 0;

 private:
  uint64_t size_;
};

class MemorySource final : public Source {
 public:
  explicit MemorySource(Bytes bytes) : Source(bytes.size()), bytes_(bytes) {}

  hfl_status read(uint64_t offset, MutableBytes out) override {
    copy_bytes(bytes_.subspan(offset, out.size()), out.data());
    return HFL_OK;
  }

 private:
  Bytes bytes_;
};

}  // namespace hufflane::engine
