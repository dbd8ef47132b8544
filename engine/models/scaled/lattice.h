// Finds from a sample the evenly spaced values on which a column's numbers lie.
#pragma once

#include <algorithm>
#include <optional>

#include "simd/scaled/scaled.h"

namespace hufflane::engine {

// How to read the elements of a column.
struct NumberType {
  uint8_t width = 8;  // 1, 2, 3, 4 or 8 bytes
  bool big_endian = false;
  bool is_float = false;

  // The element at `from`, as an unsigned integer.
  [[nodiscard]] uint64_t load(const uint8_t* from) const {
    const uint64_t bits = width == 8   ? load_le<uint64_t>(from)
                          : width == 4 ? load_le<uint32_t>(from)
                          : width == 2 ? load_le<uint16_t>(from)
                                       : load_le(from, width);
    return big_endian ? __builtin_bswap64(bits) >> (64 - 8 * width) : bits;
  }
  [[nodiscard]] uint64_t sign_bit() const { return uint64_t{1} << (8 * width - 1); }
  [[nodiscard]] uint64_t all_bits() const { return 2 * sign_bit() - 1; }
  // The length of the difference of two integers, which may wrap.
  [[nodiscard]] size_t distance_bits(uint64_t a, uint64_t b) const {
    return std::bit_width(std::min((a - b) & all_bits(), (b - a) & all_bits()));
  }
  bool operator==(const NumberType&) const = default;
};

// The distinct ones among some elements that are spread evenly over a column. A missing-value mark
// thus counts once, however common it is.
class ValueSample {
 public:
  static constexpr size_t kMaxSize = 64;

  // `elements` holds at least one, and `size` is at most kMaxSize.
  ValueSample(Bytes elements, NumberType type, size_t size);

  [[nodiscard]] NumberType type() const { return type_; }
  [[nodiscard]] std::span<const uint64_t> values() const { return {values_.data(), count_}; }
  // Fewer values lie on too many lattices by chance.
  [[nodiscard]] bool tells_a_lattice() const { return count_ >= 4; }

 private:
  NumberType type_;
  std::array<uint64_t, kMaxSize> values_;
  size_t count_ = 0;
};

// The values of the integers 0 to `most` under a scale, as simd::quantise takes them. They reach
// far beyond the sample's on both sides.
struct Lattice {
  simd::Scale scale;
  uint64_t most = 0;
  uint64_t sampled_least = 0;  // the integers of the sample's least and greatest value
  uint64_t sampled_most = 0;

  // The width in which simd::quantise is to write the integers.
  [[nodiscard]] size_t integer_width() const {
    return scale.width == 8 && most <= UINT32_MAX ? 4 : scale.width;
  }
  // About 4 log2 of the distance between neighbouring values.
  [[nodiscard]] int coarseness() const;
};

// The coarsest lattice that pays for the values that it misses. Integers always have one, if only
// with a step of 1, unless they are too few or 3 bytes wide.
std::optional<Lattice> find_lattice(const ValueSample& sample);

}  // namespace hufflane::engine
