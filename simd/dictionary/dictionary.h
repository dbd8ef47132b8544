// Elements as indices into a table of their distinct values, and back (docs/format/dictionary.md).
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline constexpr size_t kMaxEntries = size_t{1} << 16;

// Gives each distinct element an index, in the order in which they first occur. The result does not
// depend on the hash table's size, unless that makes it give up.
struct EntryTable {
  // The distinct elements so far, each read as a little-endian integer. The span is all their room.
  std::span<uint64_t> keys;
  size_t count = 0;
  // Room for the hash table: a power of two, at least twice the room for keys.
  std::span<uint16_t> slots;
  size_t slots_in_use = 0;  // at first, how many to begin with: 0 or a power of two
};

// Adds elements of `width` bytes (2, 3, 4 or 8) to the table, and writes their indices. False if
// the keys do not fit, or if they collide so often that it would take too long.
[[nodiscard]] bool index_elements(Bytes elements, size_t width, EntryTable& table,
                                  uint16_t* indices);

// Writes the entry of `width` bytes (1, 2, 3, 4 or 8) for each index of `index_width` bytes (1 or
// 2). Every index is below the number of entries. If an entry is no wider than an index, `out` may
// be the indices themselves.
void look_up_entries(Bytes indices, size_t index_width, Bytes entries, size_t width, uint8_t* out);

}  // namespace hufflane::simd
