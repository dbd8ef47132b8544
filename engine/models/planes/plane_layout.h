// How bytes are read as numbers, and the header that says so (docs/format/planes.md).
#pragma once

#include <optional>

#include "engine/parts/sized_lists.h"
#include "simd/planes/planes.h"

namespace hufflane::engine {

struct PlaneLayout {
  simd::ElementFormat format;
  uint8_t lead = 0;  // bytes before the first whole element; less than the width

  [[nodiscard]] size_t element_count(size_t content_size) const {
    return content_size > lead ? (content_size - lead) / format.width : 0;
  }
  // The whole elements of `content`, which holds at least the lead.
  template <class Span>
  [[nodiscard]] Span elements(Span content) const {
    return content.subspan(lead, element_count(content.size()) * format.width);
  }
  bool operator==(const PlaneLayout&) const = default;
};

// The first form's distance is one byte.
inline constexpr uint32_t kMaxFirstFormDistance = UINT8_MAX;

struct PlanesHeader {
  PlaneLayout layout;
  uint8_t raw_planes = 0;  // bit k: plane k is stored as it is, ahead of the listed planes
  // The second form is version 2's. It has every layout but a fold, and may hold sparse parts.
  bool second_form = false;
  bool masked = false;  // a mask marks the elements that are not zero, and the planes hold those

  [[nodiscard]] bool is_raw(size_t plane) const { return (raw_planes >> plane & 1) != 0; }
  [[nodiscard]] size_t listed_count() const {
    return layout.format.width - static_cast<size_t>(std::popcount(raw_planes));
  }
};

[[nodiscard]] bool write_planes_header(const PlanesHeader& header, BodyWriter& body);

// Drops the header from the front of `body`. Nothing if it is cut or invalid.
std::optional<PlanesHeader> take_planes_header(Bytes& body);

// The distance between planes of `count` bytes in working memory. They start on cache lines, but
// not in the same cache sets even if `count` is a power of two.
constexpr size_t plane_pitch(size_t count) { return ((divide_up(count, 64) + 4) | 1) * 64; }

}  // namespace hufflane::engine
