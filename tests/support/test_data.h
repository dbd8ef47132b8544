// Seeded inputs, equal on every platform. tests/golden/encoder.txt depends on their bytes, which is
// why these and wandering_integers draw from std::mt19937_64. The other generators use Rng.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace hufflane::test {

using Data = std::vector<uint8_t>;

Data random_bytes(size_t size, uint64_t seed = 1);

// `symbols` byte values with frequencies falling as 1 / rank, scattered over all 256 values.
Data skewed_bytes(size_t size, size_t symbols = 64, uint64_t seed = 1);

// ASCII words from a small vocabulary, so that neighbouring bytes depend on each other.
Data text_bytes(size_t size, uint64_t seed = 1);

// Lines of a server's log, which repeat each other but for a few short fields.
Data log_lines(size_t size, uint64_t seed = 1);

}  // namespace hufflane::test
