// Byte spans and unaligned little-endian access, shared by every layer.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace hufflane {

static_assert(std::endian::native == std::endian::little, "hufflane needs a little-endian target");

using Bytes = std::span<const uint8_t>;
using MutableBytes = std::span<uint8_t>;

// Occurrences of each byte value.
using Histogram = std::array<uint32_t, 256>;
// Code length in bits of each byte value; 0 for one without a code.
using ByteLengths = std::array<uint8_t, 256>;

template <class T>
T load_le(const uint8_t* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void store_le(uint8_t* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

inline uint64_t load_le(const uint8_t* from, size_t width) {
  uint64_t value = 0;
  for (size_t i = 0; i < width; ++i) value |= uint64_t{from[i]} << (8 * i);
  return value;
}

inline void store_le(uint8_t* to, uint64_t value, size_t width) {
  for (size_t i = 0; i < width; ++i) to[i] = static_cast<uint8_t>(value >> (8 * i));
}

// Unlike memcpy, allows the null pointer of an empty span.
inline void copy_bytes(Bytes from, uint8_t* to) {
  if (!from.empty()) std::memcpy(to, from.data(), from.size());
}

constexpr size_t divide_up(size_t value, size_t divisor) {
  return value / divisor + (value % divisor != 0 ? 1 : 0);
}

}  // namespace hufflane
