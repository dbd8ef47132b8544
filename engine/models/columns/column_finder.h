#pragma once

#include "engine/models/columns/column_borders.h"
#include "engine/models/columns/column_trial.h"
#include "engine/models/detection/region_finder.h"

namespace hufflane::engine {

// Finds, among the arrays of a block, those that a scaled or a dictionary part codes better. Keeps
// its working memory.
class ColumnFinder {
 public:
  // Each border between columns adds one. Beyond this many, the rest of a region stays whole.
  static constexpr size_t kMaxRegions = RegionFinder::kMaxRegions + 32;

  // As RegionFinder::find, whose regions stand wherever no column is better.
  std::span<const Region> find(Bytes block, const LayoutQuery& query);

 private:
  // Neighbouring regions that hold numbers of one type.
  struct Numbers {
    Extent extent;
    Reading reading;
    bool may_have_lattice = false;
  };

  [[nodiscard]] std::optional<Numbers> numbers_in(Extent extent, const Region& region) const;
  void start(std::span<const Region> plain, const LayoutQuery& query);
  bool finds_decimals_throughout(const LayoutQuery& query);
  void try_columns(const Numbers& numbers);
  bool beats_plain(Cost column_cost, Extent extent);
  void keep_plain_up_to(size_t end);

  Bytes block_;
  std::span<const Region> plain_;
  const LayoutHints* hints_ = nullptr;
  std::array<Region, kMaxRegions> regions_;
  size_t count_ = 0;
  size_t covered_ = 0;  // by those
  size_t borders_left_ = 0;
  RegionFinder arrays_;
  ColumnTrial trial_;
};

}  // namespace hufflane::engine
