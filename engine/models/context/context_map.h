// Which bytes occur in a context part, and which code follows each (docs/format/context.md).
#pragma once

#include "simd/ops/bit_string.h"

namespace hufflane::engine {

inline constexpr size_t kMaxContextCodes = 64;

// A byte's rank is its place in the alphabet.
struct ContextMap {
  void write(simd::BitWriter& out) const;
  [[nodiscard]] bool read(simd::BitReader& in);

  size_t alphabet_size = 0;
  std::array<uint8_t, 256> alphabet{};  // by rank, rising
  size_t code_count = 0;
  std::array<uint8_t, 256> code_after{};  // by rank
};

}  // namespace hufflane::engine
