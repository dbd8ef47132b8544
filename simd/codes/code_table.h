// The stored form of a byte code's lengths (docs/format/bytes.md, "Code tables").
#pragma once

#include <optional>

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline constexpr int kMaxCodeLength = 15;
// The first bits of a code name its bucket. In an aligned code the bucket decides the length.
inline constexpr int kBucketBits = 6;
inline constexpr int kBuckets = 1 << kBucketBits;
// Room that write_code_table needs: the largest table, and the overshoot of its last store.
inline constexpr size_t kCodeTableRoom = 512;

// `lengths` must be a legal code: complete, or aligned with a gap in its rarest bucket. Either way
// it has at least two symbols. Returns the table's size in bytes.
size_t write_code_table(const ByteLengths& lengths, uint8_t* out);

// Reads the table at the front of `in` and returns its size; nothing if it is cut or illegal.
std::optional<size_t> read_code_table(Bytes in, ByteLengths& lengths);

}  // namespace hufflane::simd
