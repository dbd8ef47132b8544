#include "tests/support/typed_data.h"

#include <random>

#include "simd/ops/bytes.h"

namespace hufflane::test {

Data float_weights(size_t count, size_t width, size_t exponent_bits, Rng& rng) {
  const size_t fraction_bits = 8 * width - 1 - exponent_bits;
  const size_t least_exponent = (size_t{1} << (exponent_bits - 1)) - 14;
  Data data(count * width);
  for (size_t i = 0; i < count; ++i) {
    const uint64_t exponent = least_exponent + std::bit_width(rng.below(4096));
    const uint64_t sign = rng.below(2);
    const uint64_t fraction = rng.below(size_t{1} << fraction_bits);
    store_le(&data[i * width], (sign << exponent_bits | exponent) << fraction_bits | fraction,
             width);
  }
  return data;
}

Data float_weights(size_t count, size_t width, uint64_t seed) {
  Rng rng(seed);
  return float_weights(count, width, width == 8 ? 11 : 8, rng);
}

Data wandering_integers(size_t count, size_t width, size_t channels, uint64_t step, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<uint64_t> levels(channels);
  for (uint64_t& level : levels) level = random();
  Data data(count * width);
  for (size_t i = 0; i < count; ++i) {
    uint64_t& level = levels[i % channels];
    level += random() % (step + 1);
    level -= random() % (step + 1);
    store_le(&data[i * width], level, width);
  }
  return data;
}

}  // namespace hufflane::test
