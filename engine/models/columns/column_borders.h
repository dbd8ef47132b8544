// Cuts numbers of one type into the columns of a table, where their lattices differ.
#pragma once

#include "engine/models/columns/reading.h"

namespace hufflane::engine {

// Where the column ends that begins with `extent`: at the end of that, or at least kLeastColumnSize
// from either end.
size_t find_column_end(Bytes block, Extent extent, const Reading& reading);

}  // namespace hufflane::engine
