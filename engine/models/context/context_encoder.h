#pragma once

#include <memory>
#include <optional>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// The context model: the previous byte chooses the code (docs/format/context.md). Allocates its
// working memory on first use, and keeps it.
class ContextEncoder {
 public:
  ContextEncoder();
  ~ContextEncoder();

  // Codes `content` (1 to kBlockSize bytes) and returns the body's size; nothing exactly when that
  // would exceed body.size(). No level above the default gives a larger body than the default.
  std::optional<size_t> encode(Bytes content, int level, MutableBytes body);

 private:
  class Memory;
  std::unique_ptr<Memory> memory_;
};

}  // namespace hufflane::engine
