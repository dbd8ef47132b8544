// Eight bytes as one little-endian number.
#pragma once

#include <cstdint>

namespace hufflane::simd {

inline constexpr uint64_t kOnePerByte = 0x0101010101010101;
// Byte i is 2^i.
inline constexpr uint64_t kRisingBits = 0x8040201008040201;
// Byte i is 2^(7 - i).
inline constexpr uint64_t kFallingBits = 0x0102040810204080;

}  // namespace hufflane::simd
