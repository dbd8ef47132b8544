// Tells from a sample how many distinct values a column has, and whether they leave gaps.
#pragma once

#include "engine/base/buffer.h"
#include "engine/models/scaled/lattice.h"

namespace hufflane::engine {

struct Census {
  size_t distinct = 0;
  size_t repeated = 0;  // values that were met in two places far apart
  size_t common = 0;    // those of them that were met in three
  size_t adjacent = 0;  // values whose successor was met too

  // In the whole column: Chao's estimate, which errs low where some values are far rarer than
  // others.
  [[nodiscard]] size_t expected_count() const {
    const size_t single = distinct - repeated;
    return repeated < 2 ? SIZE_MAX : distinct + single * single / (2 * (repeated - common) + 1);
  }
  // Where every value in some range occurs, a successor is met at least as often as a repeat. The
  // values are then as good as their indices.
  [[nodiscard]] bool has_gaps() const { return 2 * adjacent < repeated; }
};

// Keeps its working memory.
class CensusTaker {
 public:
  // Of at least 16 elements. It is large enough to tell whether there are up to `most_expected`
  // distinct values. With a lattice, a value's successor is the next on that.
  Census take(Bytes elements, NumberType type, const std::optional<Lattice>& lattice,
              size_t most_expected);

 private:
  Census count(Bytes elements, NumberType type, const std::optional<Lattice>& lattice, size_t runs);

  Buffer room_;
};

}  // namespace hufflane::engine
