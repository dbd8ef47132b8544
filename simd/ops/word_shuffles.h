// Byte shuffles that stand in for compress and expand on 8 words, by the mask of those words.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

struct WordShuffles {
  using Shuffle = std::array<uint8_t, 16>;
  using Table = std::array<Shuffle, 256>;

  alignas(64) Table compress;
  Table expand;
  // For the first and the second 8 of 16 bytes instead. An entry may be loaded with 8 bytes more.
  std::array<std::array<std::array<uint8_t, 8>, 256>, 2> compress_bytes;
  std::array<uint8_t, 256> count;
};

inline constexpr WordShuffles kWordShuffles = [] {
  constexpr uint8_t kZero = 0x80;
  WordShuffles shuffles{};
  for (size_t mask = 0; mask < 256; ++mask) {
    size_t packed = 0;
    for (size_t byte = 0; byte < 16; ++byte) {
      const bool chosen = (mask >> (byte / 2) & 1) != 0;
      shuffles.expand[mask][byte] = chosen ? static_cast<uint8_t>(packed) : kZero;
      if (!chosen) continue;
      shuffles.compress_bytes[0][mask][packed / 2] = static_cast<uint8_t>(byte / 2);
      shuffles.compress_bytes[1][mask][packed / 2] = static_cast<uint8_t>(8 + byte / 2);
      shuffles.compress[mask][packed++] = static_cast<uint8_t>(byte);
    }
    shuffles.count[mask] = static_cast<uint8_t>(packed / 2);
  }
  return shuffles;
}();

}  // namespace hufflane::simd
