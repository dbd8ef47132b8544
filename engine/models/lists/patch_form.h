// Tells from a few bytes of a patch whether a sparse or a nibbles part may suit it.
#pragma once

#include <optional>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// With neither, the patch goes to the bytes model as it is.
struct PatchForm {
  std::optional<uint8_t> common;
  bool nibbles = false;

  bool operator==(const PatchForm&) const = default;
};

struct FormChoice {
  // Leans toward the form of the patch before.
  [[nodiscard]] PatchForm form_of(Bytes patch, const PatchForm& before) const;

  size_t list_size;
  bool spares_short_lists;  // as in Level
  bool allows_nibbles;
};

}  // namespace hufflane::engine
