// Seeded table columns, equal on every platform.
#pragma once

#include <functional>

#include "tests/support/test_data.h"

namespace hufflane::test {

using Integers = std::vector<int64_t>;

// Each channel wanders about a level of its own, by at most `step` at a time, and stays within
// 40 steps of it.
Integers wandering_levels(size_t count, size_t channels, int64_t step, uint64_t seed = 1);

// The low `width` bytes of what `bits` makes of each integer.
Data column_of(const Integers& integers, size_t width, bool big_endian,
               const std::function<uint64_t(int64_t)>& bits);

// The bits of a float of 4 or 8 bytes.
uint64_t float_bits(double value, size_t width);

// Both zeros and infinities, subnormals, the largest floats, quiet and signalling NaNs with
// payloads, and the extreme integers, of which NaT is one.
std::vector<uint64_t> special_bits(size_t width);

}  // namespace hufflane::test
