// How far two places of a block agree, eight bytes at a time.
#pragma once

#include <algorithm>

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// From `place` and `offset` bytes before it on, up to `end`.
inline size_t common_length(const uint8_t* block, size_t place, size_t offset, size_t end) {
  const uint8_t* const here = block + place;
  const uint8_t* const there = here - offset;
  const size_t most = end - place;
  size_t length = 0;
  for (; length + 8 <= most; length += 8) {
    const uint64_t differs = load_le<uint64_t>(here + length) ^ load_le<uint64_t>(there + length);
    if (differs != 0) return length + static_cast<size_t>(std::countr_zero(differs)) / 8;
  }
  while (length < most && here[length] == there[length]) ++length;
  return length;
}

// Backward from the bytes before those two, down to `first`.
inline size_t common_length_before(const uint8_t* block, size_t place, size_t offset,
                                   size_t first) {
  const size_t source = place - offset;
  const size_t most = std::min(place - first, source);
  size_t length = 0;
  for (; length + 8 <= source; length += 8) {
    const uint64_t differs = load_le<uint64_t>(block + place - length - 8) ^
                             load_le<uint64_t>(block + source - length - 8);
    if (differs != 0) [[likely]] {
      return std::min(most, length + static_cast<size_t>(std::countl_zero(differs)) / 8);
    }
    if (length + 8 >= most) return most;
  }
  while (length < most && block[place - length - 1] == block[source - length - 1]) ++length;
  return length;
}

// A search hurries through what has no matches: its step grows by one for every 2^patience bytes.
// Then it starts again from the least, or it would fly over the repeats that follow some noise.
constexpr size_t skipped_places(size_t since_match, int patience) {
  return (since_match >> patience) % 32;
}

// The top bits of the product depend on just the first `bytes` bytes of the word.
constexpr uint64_t hash_factor(size_t bytes) {
  return uint64_t{0x9E3779B185EBCA87} << (64 - 8 * bytes);
}

}  // namespace hufflane::simd
