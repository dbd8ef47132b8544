// Seeded byte counts, and codes of any legal shape, equal on every platform.
#pragma once

#include <vector>

#include "simd/ops/bytes.h"
#include "tests/support/rng.h"

namespace hufflane::test {

using Lengths = std::vector<size_t>;

// The lengths of a complete code with `count` codewords, or fewer if `longest` allows no more.
Lengths random_tree(Rng& rng, size_t count, size_t longest);

// `count` different numbers below `limit`, rising, partly in runs.
std::vector<size_t> random_symbols(Rng& rng, size_t count, size_t limit);

// 256 lengths, 0 for no codeword, which are legal in a bytes part.
Lengths random_byte_code(Rng& rng);
// The same in the library's type.
ByteLengths random_code(Rng& rng);

// 256 lengths that give `lengths` to the byte values from `first` on.
Lengths byte_code(const Lengths& lengths, size_t first = 'a');

// Counts of 1 to 2^`spread` for `symbols` byte values: neighbouring ones or scattered, by chance.
Histogram random_counts(Rng& rng, size_t symbols, int spread);

uint64_t bits_under(const ByteLengths& lengths, const Histogram& counts);

}  // namespace hufflane::test
