#include "tests/support/test_codes.h"

#include <numeric>

#include "engine/code/aligned_lengths.h"
#include "engine/code/huffman_lengths.h"
#include "simd/codes/code_table.h"

namespace hufflane::test {

Histogram random_counts(std::mt19937_64& random, size_t symbols, int spread) {
  const size_t range = random() % 2 == 0 ? 256 : symbols;
  Histogram counts{};
  while (symbols != 0) {
    uint32_t& count = counts[random() % range];
    if (count != 0) continue;
    const uint64_t most = uint64_t{1} << random() % (spread + 1);
    count = static_cast<uint32_t>(1 + random() % most);
    --symbols;
  }
  return counts;
}

ByteLengths random_code(std::mt19937_64& random) {
  const size_t most_symbols = size_t{2} << random() % 9;
  const size_t symbols = std::min<size_t>(2 + random() % most_symbols, 256);
  const Histogram counts = random_counts(random, symbols, static_cast<int>(random() % 17));
  if (random() % 2 == 0) return engine::quick_aligned_lengths(counts);
  ByteLengths lengths;
  engine::LengthBuilder().limited(counts, simd::kMaxCodeLength, lengths);
  return lengths;
}

uint64_t bits_under(const ByteLengths& lengths, const Histogram& counts) {
  return std::inner_product(counts.begin(), counts.end(), lengths.begin(), uint64_t{0});
}

}  // namespace hufflane::test
