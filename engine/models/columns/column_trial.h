#pragma once

#include "engine/models/columns/census.h"
#include "engine/models/columns/column.h"
#include "engine/models/columns/reading.h"
#include "engine/models/detection/contest.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

struct ColumnChoice {
  Column column;
  std::optional<ArrayLayout> layout;  // of its integers or indices
  Cost cost = 0;
  Cost side_cost = 0;  // the share of that for a scaled part's corrections
};

// Whether a lattice that was found in `sample` could save anything over the elements' own planes.
bool promises_gain(const Lattice& lattice, const ValueSample& sample, Bytes elements);

// Turns a column into the lists of the parts that a sample speaks for, and estimates those. No
// sample tells the indices of a dictionary, and the winner's lists are needed anyway. Keeps its
// working memory.
class ColumnTrial {
 public:
  // Forgets the lists of the block before.
  void start_block(Bytes block, const LayoutQuery& query);

  // The better part, if any was worth a trial. Extents must not overlap, and hold at
  // least kLeastColumnSize bytes. Its lists last until the next block.
  std::optional<ColumnChoice> run(Extent extent, Reading reading, bool may_have_lattice);

  // The estimate for some content under a layout of elements.
  Cost cost_under(const ArrayLayout& layout, Bytes content);

 private:
  ColumnChoice try_scaled(Bytes elements, const Lattice& lattice);
  std::optional<ColumnChoice> try_dictionary(Extent extent, Reading reading, const Census& census,
                                             bool knows_order);
  [[nodiscard]] size_t most_entries(size_t count, size_t width) const;
  [[nodiscard]] bool suits_dictionary(const Census& census, size_t count, size_t width,
                                      const std::optional<ColumnChoice>& scaled) const;
  Cost cost_of_corrections(const ScaledNumbers& numbers);
  Cost cost_of_entries(const Dictionary& dictionary);
  MutableBytes& room();

  Bytes block_;
  LayoutQuery query_;
  MutableBytes room_left_;  // empty until a block needs it
  Buffer lists_;
  CensusTaker census_;
  DictionaryBuilder builder_;
  PlaneSampler sampler_;
};

}  // namespace hufflane::engine
