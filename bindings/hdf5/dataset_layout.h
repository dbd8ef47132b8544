#pragma once

#include "bindings/common/layout.h"
#include "bindings/hdf5/host.h"

namespace hufflane::hdf5 {

struct ChunkLayout {
  bindings::Layout hints;
  uint64_t size = 0;  // in bytes; 0 if unknown
};

// How the chunks of a new dataset lie in the file. Needs host.describes_datasets().
ChunkLayout chunk_layout(const Host& host, Id creation_list, Id type);

}  // namespace hufflane::hdf5
