// How a run of bytes is read as numbers, and the header that says so (docs/format/planes.md).
#pragma once

#include <optional>

#include "simd/planes/planes.h"

namespace hufflane::engine {

struct PlaneLayout {
  simd::ElementFormat format;
  uint8_t head = 0;  // bytes before the first whole element; less than the width

  [[nodiscard]] size_t element_count(size_t content_size) const {
    return content_size > head ? (content_size - head) >> std::countr_zero(format.width) : 0;
  }
  bool operator==(const PlaneLayout&) const = default;
};

struct PlanesHeader {
  PlaneLayout layout;
  uint8_t raw_planes = 0;  // bit k: plane k is stored as it is, ahead of the listed planes

  [[nodiscard]] bool is_raw(size_t plane) const { return (raw_planes >> plane & 1) != 0; }
  [[nodiscard]] size_t listed_count() const {
    return layout.format.width - static_cast<size_t>(std::popcount(raw_planes));
  }
};

inline constexpr size_t kPlanesHeaderSize = 3;
// Of the size that precedes each listed plane but the last.
inline constexpr size_t kPlaneSizeWidth = 3;

void write_planes_header(const PlanesHeader& header, uint8_t* out);

// Nothing if the header at the front of `body` is cut or invalid.
std::optional<PlanesHeader> read_planes_header(Bytes body);

// The distance between planes of `count` bytes in working memory. They start on cache lines, but
// not in the same cache sets even if `count` is a power of two.
constexpr size_t plane_pitch(size_t count) { return (divide_up(count, 64) + 5) * 64; }

}  // namespace hufflane::engine
