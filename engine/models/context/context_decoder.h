#pragma once

#include <memory>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// Reads docs/format/context.md. Allocates its tables on first use, and keeps them.
class ContextDecoder {
 public:
  ContextDecoder();
  ~ContextDecoder();

  // Fills `content` (1 to kBlockSize bytes). False if `body` is invalid.
  [[nodiscard]] bool decode(Bytes body, MutableBytes content);

 private:
  struct Memory;
  std::unique_ptr<Memory> memory_;
};

}  // namespace hufflane::engine
