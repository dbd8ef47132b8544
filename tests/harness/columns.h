// Seeded columns of tables. tests/golden/encoder.txt depends on their bytes.
#pragma once

#include "tests/harness/codec.h"

namespace hufflane::harness {

struct ColumnLayout {
  enum Values {
    kDecimals,  // floats that a walk of integers gives when it is divided by `scale`
    kWidened,   // the same in binary32, and then held in binary64
    kStepped,   // integers: a walk, times `scale`
    kUneven,    // a walk over `scale` values that rise in uneven steps, like a sensor's curve
    kLabels     // a walk over `scale` values whose bits look like noise
  };

  Values values;
  hfl_type type;
  size_t scale;
  size_t channels = 1;
  size_t odd_one_in = 0;  // so often, an element is a NaN, -0, an extreme or slightly off; or never

  // The right ones.
  [[nodiscard]] Options hints() const { return {.type = type, .channels = channels}; }
};

Data column_of(const ColumnLayout& layout, size_t size, uint64_t seed = 1);

struct NamedColumn {
  std::string name;
  ColumnLayout layout;
};

// Between them, these make the encoder use the scaled and dictionary parts in all their forms.
const std::vector<NamedColumn>& typical_columns();

ColumnLayout random_column(Rng& rng);

}  // namespace hufflane::harness
