// Unsigned LEB128: seven bits a byte, least significant first, the top bit set on all but the last.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane {

inline constexpr size_t kMaxVarintSize = 10;

constexpr size_t varint_size(uint64_t value) { return divide_up(std::bit_width(value | 1), 7); }

inline uint8_t* write_varint(uint8_t* out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *out++ = static_cast<uint8_t>(value | 0x80);
  *out++ = static_cast<uint8_t>(value);
  return out;
}

}  // namespace hufflane
