#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// By mask byte, the shuffle that deals packed bytes out to the marked places and clears the rest.
alignas(64) inline constexpr auto kExpandOctet = [] {
  constexpr uint8_t kClear = 0x80;
  std::array<std::array<uint8_t, 8>, 256> shuffles{};
  for (size_t bits = 0; bits < shuffles.size(); ++bits) {
    uint8_t packed = 0;
    for (size_t at = 0; at < 8; ++at)
      shuffles[bits][at] = (bits >> at & 1) != 0 ? packed++ : kClear;
  }
  return shuffles;
}();

}  // namespace hufflane::simd
