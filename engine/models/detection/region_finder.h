#pragma once

#include "engine/models/columns/column.h"
#include "engine/models/detection/contest.h"
#include "engine/models/detection/layout_query.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

struct Region {
  size_t size = 0;
  std::optional<ArrayLayout> layout;   // none: plain bytes
  std::optional<Cost> cost_per_kib{};  // of that choice, where it was estimated
  // Only from a ColumnFinder. The layout is then that of the column's integers or indices.
  std::optional<Column> column{};

  bool operator==(const Region& other) const {
    return size == other.size && layout == other.layout && column == other.column;
  }
};

// Finds the arrays of numbers in a block, from samples.
class RegionFinder {
 public:
  static constexpr size_t kMaxPieces = 32;
  static constexpr size_t kMaxRegions = kMaxPieces + 1;  // one for each piece, and one for a header

  // The regions cover `block` (1 to kBlockSize bytes) in order, and last until the next call. With
  // needs_layout, a type or a record size, each has a layout.
  std::span<const Region> find(Bytes block, const LayoutQuery& query);

 private:
  std::array<Region, kMaxRegions> regions_;
  PlaneSampler sampler_;
};

}  // namespace hufflane::engine
