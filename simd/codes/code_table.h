// The stored form of a byte code's lengths (docs/format/bytes.md, "Code tables").
#pragma once

#include <optional>

#include "simd/codes/code_sets.h"

namespace hufflane::simd {

// Room that write_code_sets needs. The largest table has 41 bytes for the symbols, up to 14 bits
// for each of 256 lengths, and 8 bytes of ranges; the last store overshoots by up to 8.
inline constexpr size_t kCodeTableRoom = 512;

// Returns the table's size in bytes. Only a legal code can be read back: a complete one, or an
// aligned one with a gap in its rarest bucket.
size_t write_code_sets(const CodeSets& code, uint8_t* out);

// Reads the table at the front of `in` and returns its size; nothing if it is cut or illegal.
std::optional<size_t> read_code_sets(Bytes in, CodeSets& code);

}  // namespace hufflane::simd
