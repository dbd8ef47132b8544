// What the kernels on elements share: the choice of a specialised loop, the recodings of one
// element in plain C++, and the shuffles between stored and native byte order.
#pragma once

#include <type_traits>

#include "simd/planes/planes.h"

namespace hufflane::simd {

// Calls Loop<the unsigned type that holds an element>::run(format, arguments...).
template <template <class> class Loop, class... Arguments>
void run_for_width(const ElementFormat& format, const Arguments&... arguments) {
  switch (format.lane_width()) {
    case 1:
      return Loop<uint8_t>::run(format, arguments...);
    case 2:
      return Loop<uint16_t>::run(format, arguments...);
    case 4:
      return Loop<uint32_t>::run(format, arguments...);
    default:
      return Loop<uint64_t>::run(format, arguments...);
  }
}

// Elements go through their stages in tiles of this many bytes, which stay in the first-level cache
// along with their planes.
inline constexpr size_t kElementTileSize = 8192;

// All ones if the top bit is set.
template <class T>
T sign_fill(T value) {
  return static_cast<T>(static_cast<std::make_signed_t<T>>(value) >> (8 * sizeof(T) - 1));
}

// Its own inverse. The top plane spends the one bit that Huffman coding costs anyway on the sign,
// and the others hold a magnitude.
template <class T>
T fold_residual(T residual) {
  constexpr auto kLowBytes = static_cast<T>(static_cast<T>(~T{0}) >> 8);
  return static_cast<T>(residual ^ (sign_fill(residual) & kLowBytes));
}

template <class T>
T to_zigzag(T residual) {
  return static_cast<T>(static_cast<T>(residual << 1) ^ sign_fill(residual));
}

template <class T>
T from_zigzag(T value) {
  return static_cast<T>(value >> 1 ^ static_cast<T>(0 - (value & 1)));
}

template <class T>
T rotate_top_16_bits(T element, int left) {
  constexpr size_t kShift = 8 * sizeof(T) - 16;
  const auto top = static_cast<uint16_t>(element >> kShift);
  return static_cast<T>(element ^ static_cast<T>(top ^ std::rotl(top, left)) << kShift);
}

// Where in a stored element its byte of that significance is.
inline size_t stored_place(const ElementFormat& format, size_t significance) {
  return format.big_endian ? format.width - 1 - significance : significance;
}

// Elements that are not native are reordered one 16-byte vector at a time.
using ByteShuffle = std::array<uint8_t, 16>;
inline constexpr uint8_t kShuffleInZero = 0x80;

}  // namespace hufflane::simd
