// Seeded byte counts and codes, equal on every platform.
#pragma once

#include <random>

#include "simd/ops/bytes.h"

namespace hufflane::test {

// Counts of 1 to 2^`spread` for `symbols` byte values: neighbouring ones or scattered, by chance.
Histogram random_counts(std::mt19937_64& random, size_t symbols, int spread);

// Of 2 to 256 symbols and any shape, by chance either aligned or exact.
ByteLengths random_code(std::mt19937_64& random);

uint64_t bits_under(const ByteLengths& lengths, const Histogram& counts);

}  // namespace hufflane::test
