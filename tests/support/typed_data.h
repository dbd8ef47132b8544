// Seeded arrays of little-endian numbers, equal on every platform.
#pragma once

#include "tests/support/rng.h"
#include "tests/support/test_data.h"

namespace hufflane::test {

// Like a network's weights: any sign and fraction, and exponents that get rarer as they fall.
Data float_weights(size_t count, size_t width, size_t exponent_bits, Rng& rng);
// The same as BF16, 32-bit or 64-bit floats: `width` is 2, 4 or 8.
Data float_weights(size_t count, size_t width, uint64_t seed = 1);

// `count` integers of `width` bytes in interleaved channels. Each channel wanders on its own, by at
// most `step` at a time.
Data wandering_integers(size_t count, size_t width, size_t channels, uint64_t step,
                        uint64_t seed = 1);

}  // namespace hufflane::test
