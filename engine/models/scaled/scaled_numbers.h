#pragma once

#include "engine/models/scaled/lattice.h"

namespace hufflane::engine {

// The lists of a scaled part, before they are coded.
struct ScaledNumbers {
  simd::Scale scale;
  uint8_t integer_width = 1;
  Bytes integers;
  Bytes corrections;  // empty if all are 0
  Bytes exceptions;
  size_t exception_changes = 0;  // those of them that differ from the exception before

  [[nodiscard]] size_t exception_count() const { return exceptions.size() / scale.width; }
};

// The working memory for `size` bytes of elements, of any width: their corrections, their
// integers, and all of them as exceptions.
constexpr size_t scaled_room(size_t size) { return size / 2 + 2 * size; }

// The result lies at the front of `room`, and that is dropped from it. An exception takes the
// integer `channels` places before it, so that a delta passes over it.
ScaledNumbers scale_numbers(Bytes elements, const Lattice& lattice, size_t channels,
                            MutableBytes& room);

}  // namespace hufflane::engine
