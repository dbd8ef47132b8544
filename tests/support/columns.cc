#include "tests/support/columns.h"

#include <algorithm>

#include "tests/support/rng.h"

namespace hufflane::test {

Integers wandering_levels(size_t count, size_t channels, int64_t step, uint64_t seed) {
  Rng rng(seed);
  Integers offsets(channels);
  Integers integers(count);
  for (size_t i = 0; i < count; ++i) {
    int64_t& offset = offsets[i % channels];
    offset += static_cast<int64_t>(rng.below(2 * step + 1)) - step;
    offset = std::clamp(offset, -40 * step, 40 * step);
    integers[i] = offset + 30 * step * static_cast<int64_t>(i % channels);
  }
  return integers;
}

Data column_of(const Integers& integers, size_t width, bool big_endian,
               const std::function<uint64_t(int64_t)>& bits) {
  Data column;
  column.reserve(integers.size() * width);
  for (const int64_t integer : integers) {
    const uint64_t value = bits(integer);
    for (size_t k = 0; k < width; ++k) {
      column.push_back(static_cast<uint8_t>(value >> (8 * (big_endian ? width - 1 - k : k))));
    }
  }
  return column;
}

uint64_t float_bits(double value, size_t width) {
  return width == 8 ? std::bit_cast<uint64_t>(value)
                    : std::bit_cast<uint32_t>(static_cast<float>(value));
}

std::vector<uint64_t> special_bits(size_t width) {
  const uint64_t sign = uint64_t{1} << (8 * width - 1);
  const uint64_t least_normal = sign >> (width == 8 ? 11 : 8);
  const uint64_t infinity = sign - least_normal;
  std::vector<uint64_t> all = {0,
                               1,
                               least_normal - 1,
                               least_normal,
                               infinity - 1,
                               infinity,
                               infinity + 1,
                               infinity + least_normal / 2,
                               infinity + least_normal / 2 + 37,
                               sign - 1};
  for (size_t i = all.size(); i-- != 0;) all.push_back(all[i] | sign);
  return all;
}

}  // namespace hufflane::test
