// Records to columns and back (docs/format/records.md). Column k holds byte k of each record, and
// starts k * pitch bytes after the first.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// `records` is a whole number of records of `size` bytes, and no more than `pitch` of them.
void split_columns(Bytes records, size_t size, uint8_t* columns, size_t pitch);
void join_columns(const uint8_t* columns, size_t pitch, size_t size, MutableBytes records);

}  // namespace hufflane::simd
