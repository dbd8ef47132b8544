// Tells from a few bytes of a chunk whether a sparse or a nibbles part may suit it.
#pragma once

#include <optional>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// With neither, the chunk goes to the bytes model as it is.
struct ChunkForm {
  std::optional<uint8_t> common;
  bool nibbles = false;

  bool operator==(const ChunkForm&) const = default;
};

struct FormChoice {
  // Leans toward the form of the chunk before.
  [[nodiscard]] ChunkForm form_of(Bytes chunk, const ChunkForm& before) const;

  size_t list_size;
  int level;
  bool allows_nibbles;
};

}  // namespace hufflane::engine
