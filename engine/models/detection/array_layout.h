#pragma once

#include "engine/models/planes/plane_layout.h"
#include "engine/models/records/record_layout.h"

namespace hufflane::engine {

// What detection makes of an array: records if `records.size` is not 0, or else elements.
struct ArrayLayout {
  PlaneLayout planes;
  // Behind the elements' distances. 0 where no delta uses them.
  uint32_t channels = 0;
  uint32_t row = 0;  // in tuples, which hold an element of each channel
  RecordLayout records{};

  // Whether both read the bytes as the same numbers, whatever predicts them.
  [[nodiscard]] bool reads_like(const ArrayLayout& other) const {
    const simd::ElementFormat& format = planes.format;
    const simd::ElementFormat& theirs = other.planes.format;
    return format.width == theirs.width && format.big_endian == theirs.big_endian &&
           format.recoding == theirs.recoding && planes.lead == other.planes.lead &&
           channels == other.channels && records.size == other.records.size;
  }
  bool operator==(const ArrayLayout&) const = default;
};

}  // namespace hufflane::engine
