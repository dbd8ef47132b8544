// What encoder and decoder share of a sparse part (docs/format/sparse.md).
#pragma once

#include <cstddef>

namespace hufflane::engine {

// How many sparse parts may lie one inside the other. Three get a mask down to a bit for 512 bytes.
inline constexpr size_t kMaxSparseDepth = 3;

}  // namespace hufflane::engine
