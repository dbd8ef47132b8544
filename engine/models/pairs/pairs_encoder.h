#pragma once

#include <memory>
#include <optional>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// The pairs model: one code over 16-bit symbols (docs/format/pairs.md). Allocates its working
// memory on first use, and keeps it.
class PairsEncoder {
 public:
  PairsEncoder();
  ~PairsEncoder();

  // Codes `content` (1 to kBlockSize bytes) and returns the body's size; nothing exactly when that
  // would exceed body.size(). The code is optimal, so all levels give the same body.
  std::optional<size_t> encode(Bytes content, int level, MutableBytes body);

 private:
  struct Memory;
  std::unique_ptr<Memory> memory_;
};

}  // namespace hufflane::engine
