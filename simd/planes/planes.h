// Numbers to byte planes and back (docs/format/planes.md). Plane k holds byte k of each recoded
// element, counted from the least significant.
#pragma once

#include "simd/sparse/sparse.h"

namespace hufflane::simd {

inline constexpr size_t kMaxElementWidth = 8;
inline constexpr size_t kMaxDeltas = 3;

// What is done to an element after its deltas.
enum class Recoding : uint8_t {
  kNone,      // takes no delta
  kMoveSign,  // rotate the top 16 bits left by one; takes no delta, and a width of 2, 4 or 8
  kFold,      // version 1's: invert all but the top byte of a negative residual; not of width 3
  kZigzag     // 0, -1, 1, -2 become 0, 1, 2, 3
};

// Each subtracts the element so many places back. Those in use come first, and the rest are 0.
using Distances = std::array<uint32_t, kMaxDeltas>;

// How elements are recoded on their way to the planes.
struct ElementFormat {
  uint8_t width = 1;  // 1, 2, 3, 4 or 8 bytes
  bool big_endian = false;
  Recoding recoding = Recoding::kNone;
  Distances distances{};

  [[nodiscard]] size_t delta_count() const {
    size_t count = 0;
    for (const uint32_t distance : distances) count += distance != 0 ? 1 : 0;
    return count;
  }
  // How many elements back the deltas reach together.
  [[nodiscard]] size_t reach() const { return size_t{distances[0]} + distances[1] + distances[2]; }
  // The kernels hold an element of 3 bytes in 4.
  [[nodiscard]] size_t lane_width() const { return width == 3 ? 4 : width; }
  // Whether elements lie in memory as the kernels hold them.
  [[nodiscard]] bool is_native() const { return width != 3 && !big_endian; }
  bool operator==(const ElementFormat&) const = default;
};

// The first `width` pointers count, each to one byte for every element.
using MutablePlanes = std::array<uint8_t*, kMaxElementWidth>;

// `elements` is a whole number of elements; a delta takes those before the first to be zero.
void split_planes(Bytes elements, const ElementFormat& format, const MutablePlanes& planes);

// The second half of that, for the output of take_residuals.
void split_residuals(Bytes residuals, const ElementFormat& format, const MutablePlanes& planes);

// A plane in the form in which it was stored, so that it is spelled out only in the first-level
// cache. With a mask it is sparse. Without one it is all in `others`, or constant if that is empty.
using PlaneSource = SparseBytes;
using PlaneSources = std::array<PlaneSource, kMaxElementWidth>;

// The working memory that join_planes needs for `count` elements.
inline size_t join_room(const ElementFormat& format, size_t count) {
  return format.width == 3 ? format.lane_width() * count : 0;
}

// The inverse of split_planes.
void join_planes(const PlaneSources& planes, const ElementFormat& format, MutableBytes elements,
                 uint8_t* room);

}  // namespace hufflane::simd
