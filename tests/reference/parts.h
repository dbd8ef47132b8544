// Each function turns a body into exactly `size` bytes of content, or throws a Fault.
#pragma once

#include "tests/reference/readers.h"

namespace hufflane::reference {

// Where a list of parts stands, which decides the kinds that it may hold.
struct Place {
  bool in_plane = false;
  const Table* table = nullptr;  // the one that the frame names
};

Content decode_parts(Input list, size_t size, Place place, Features& features);

Content decode_bytes(Input body, size_t size, Features& features);
Content decode_planes(Input body, size_t size, Features& features);
Content decode_context(Input body, size_t size, Features& features);
Content decode_pairs(Input body, size_t size, Features& features);

}  // namespace hufflane::reference
