// What the split and the join share: the choice of a specialised loop, and the recodings of one
// element in plain C++.
#pragma once

#include <type_traits>

#include "simd/planes/planes.h"

namespace hufflane::simd {

enum class Recoding { kNone, kMoveSign, kDelta };

// Calls Loop<element type, recoding>::run(arguments...).
template <template <class, Recoding> class Loop, class T, class... Arguments>
void run_for_recoding(ElementFormat format, const Arguments&... arguments) {
  if (format.distance != 0) return Loop<T, Recoding::kDelta>::run(arguments...);
  if constexpr (sizeof(T) > 1) {
    if (format.move_sign) return Loop<T, Recoding::kMoveSign>::run(arguments...);
  }
  Loop<T, Recoding::kNone>::run(arguments...);
}

template <template <class, Recoding> class Loop, class... Arguments>
void run_for_format(ElementFormat format, const Arguments&... arguments) {
  switch (format.width) {
    case 1:
      return run_for_recoding<Loop, uint8_t>(format, arguments...);
    case 2:
      return run_for_recoding<Loop, uint16_t>(format, arguments...);
    case 4:
      return run_for_recoding<Loop, uint32_t>(format, arguments...);
    default:
      return run_for_recoding<Loop, uint64_t>(format, arguments...);
  }
}

// Inverts all but the top byte of a negative residual. Its own inverse. The top plane then spends
// the one bit that Huffman coding costs anyway on the sign, and the others hold a magnitude.
template <class T>
T fold_residual(T residual) {
  constexpr auto kLowBytes = static_cast<T>(static_cast<T>(~T{0}) >> 8);
  const auto negative =
      static_cast<T>(static_cast<std::make_signed_t<T>>(residual) >> (8 * sizeof(T) - 1));
  return static_cast<T>(residual ^ (negative & kLowBytes));
}

template <class T>
T rotate_top_16_bits(T element, int left) {
  constexpr size_t kShift = 8 * sizeof(T) - 16;
  const auto top = static_cast<uint16_t>(element >> kShift);
  return static_cast<T>(element ^ static_cast<T>(top ^ std::rotl(top, left)) << kShift);
}

}  // namespace hufflane::simd
