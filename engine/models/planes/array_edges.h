// The bytes before an array's first whole element and after its last, which a body stores as they
// are. The planes, scaled and dictionary parts all do so.
#pragma once

#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {

// `content` holds a whole element.
template <class Span>
std::array<Span, 2> edges_of(Span content, const PlaneLayout& layout) {
  return {content.first(layout.lead),
          content.subspan(layout.lead + layout.elements(content).size())};
}

[[nodiscard]] inline bool add_edges(Bytes content, const PlaneLayout& layout, BodyWriter& body) {
  const auto [front, back] = edges_of(content, layout);
  return body.add(front) && body.add(back);
}

// Moves them from the front of `body` to their places.
[[nodiscard]] inline bool take_edges(Bytes& body, const PlaneLayout& layout, MutableBytes content) {
  for (const MutableBytes edge : edges_of(content, layout)) {
    const std::optional<Bytes> stored = take_bytes(body, edge.size());
    if (!stored) return false;
    copy_bytes(*stored, edge.data());
  }
  return true;
}

}  // namespace hufflane::engine
