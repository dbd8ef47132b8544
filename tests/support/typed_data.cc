#include "tests/support/typed_data.h"

#include <random>

#include "simd/ops/bytes.h"

namespace hufflane::test {

Data float_weights(size_t count, size_t width, uint64_t seed) {
  std::mt19937_64 random(seed);
  Data data(count * width);
  for (size_t i = 0; i < count; ++i) {
    int64_t sum = 0;
    for (int term = 0; term < 4; ++term) sum += static_cast<int64_t>(random()) / 4;
    const double value = static_cast<double>(sum) * 0x1p-66;
    const uint64_t bits =
        width == 8 ? std::bit_cast<uint64_t>(value)
                   : std::bit_cast<uint32_t>(static_cast<float>(value)) >> (32 - 8 * width);
    store_le(&data[i * width], bits, width);
  }
  return data;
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
