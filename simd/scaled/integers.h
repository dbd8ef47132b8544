// Arrays of unsigned little-endian integers of 1, 2, 4 or 8 bytes.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// Calls `function` with a zero of the unsigned type of that width.
template <class Function>
auto with_unsigned(size_t width, const Function& function) {
  switch (width) {
    case 1:
      return function(uint8_t{});
    case 2:
      return function(uint16_t{});
    case 4:
      return function(uint32_t{});
    default:
      return function(uint64_t{});
  }
}

// The fewest of those widths that holds `value`.
constexpr size_t width_for(uint64_t value) {
  return std::bit_ceil(divide_up(static_cast<size_t>(std::bit_width(value)), 8));
}

struct IntegerRange {
  uint64_t least = 0;
  uint64_t most = 0;

  bool operator==(const IntegerRange&) const = default;
};

// Of at least one integer.
IntegerRange integer_range(Bytes integers, size_t width);

// Subtracts `least` from each, and packs their low `new_width` bytes at the front.
void narrow_integers(MutableBytes integers, size_t width, uint64_t least, size_t new_width);

}  // namespace hufflane::simd
