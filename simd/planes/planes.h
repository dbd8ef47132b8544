// Numbers to byte planes and back (docs/format/planes.md). Plane k holds byte k of each element.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline constexpr size_t kMaxElementWidth = 8;

// How little-endian elements are recoded on their way to the planes.
struct ElementFormat {
  uint8_t width = 1;       // 1, 2, 4 or 8 bytes
  bool move_sign = false;  // rotate the top 16 bits left by one; needs width > 1 and no delta
  uint8_t distance = 0;    // subtract the element so many places back; 0 for no delta

  // The delta's distance in bytes.
  [[nodiscard]] size_t lag() const { return size_t{distance} * width; }
  bool operator==(const ElementFormat&) const = default;
};

// The first `width` pointers count, each to one byte for every element.
using Planes = std::array<const uint8_t*, kMaxElementWidth>;
using MutablePlanes = std::array<uint8_t*, kMaxElementWidth>;

// `elements` is a whole number of elements; a delta takes those before the first to be zero.
void split_planes(Bytes elements, ElementFormat format, const MutablePlanes& planes);

// The same for elements picked out of a sequence: a delta subtracts those at the same places of
// `earlier`, which is otherwise not read.
void split_picked(Bytes elements, const uint8_t* earlier, ElementFormat format,
                  const MutablePlanes& planes);

// The inverse of split_planes.
void join_planes(const Planes& planes, ElementFormat format, MutableBytes elements);

}  // namespace hufflane::simd
