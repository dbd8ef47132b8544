#pragma once

#include "engine/base/settings.h"
#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {

struct Region {
  size_t size = 0;
  std::optional<PlaneLayout> layout;  // none: the bytes model

  bool operator==(const Region&) const = default;
};

// Finds the arrays of numbers in a block, from samples.
class RegionFinder {
 public:
  static constexpr size_t kMaxPieces = 32;

  // The regions cover `block` (1 to kBlockSize bytes) in order, and last until the next call. With
  // HFL_MODEL_PLANES or a type, each has a layout.
  std::span<const Region> find(Bytes block, const Settings& settings);

 private:
  std::array<Region, kMaxPieces + 1> regions_;  // one for each piece, and one for a header
};

}  // namespace hufflane::engine
