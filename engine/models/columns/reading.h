// Which numbers a region holds. A planes part can do with a rough answer, since its planes are the
// same from any first byte; scales and dictionaries need the very elements.
#pragma once

#include "engine/models/detection/array_layout.h"
#include "engine/models/detection/layout_query.h"
#include "engine/models/scaled/lattice.h"

namespace hufflane::engine {

// A range of a block's bytes.
struct Extent {
  size_t begin = 0;
  size_t end = 0;

  [[nodiscard]] size_t size() const { return end - begin; }
  // One of `count` about equal pieces.
  [[nodiscard]] Extent piece(size_t index, size_t count) const {
    return {begin + size() * index / count, begin + size() * (index + 1) / count};
  }
};

struct Reading {
  NumberType type;
  uint8_t phase = 0;  // where elements start in the block, modulo their width

  // The bytes from `offset` to the next element.
  [[nodiscard]] uint8_t lead_at(size_t offset) const {
    return static_cast<uint8_t>((phase + type.width - offset % type.width) % type.width);
  }
  // The whole ones within an extent that holds at least one.
  [[nodiscard]] Bytes elements(Bytes block, Extent extent) const {
    return PlaneLayout{{type.width}, lead_at(extent.begin)}.elements(
        block.subspan(extent.begin, extent.size()));
  }
  // The same most significant bytes, with the other ones on their other side.
  [[nodiscard]] Reading in_other_order() const {
    const size_t shift = type.big_endian ? 1 : type.width - 1;
    return {{type.width, !type.big_endian, type.is_float},
            static_cast<uint8_t>((phase + shift) % type.width)};
  }
  bool operator==(const Reading&) const = default;
};

// The least that is looked at: a shorter region gains too little to pay for a part's fields.
inline constexpr size_t kLeastColumnSize = 256;

struct FloatReadings {
  Reading likeliest;
  std::optional<Reading> other_width{};
};

// As floats of 4 or 8 bytes, if a byte in each looks like an exponent. That does not tell the byte
// order, which is little-endian unless the hints or the layout say otherwise.
std::optional<FloatReadings> read_as_floats(Bytes block, Extent region,
                                            const std::optional<ArrayLayout>& layout,
                                            const LayoutHints& hints);

// As the elements of the layout, if they are wider than a byte, from the place where they start.
std::optional<Reading> read_as_laid_out(Bytes block, Extent region, const ArrayLayout& layout,
                                        const LayoutHints& hints);

}  // namespace hufflane::engine
