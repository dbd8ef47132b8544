#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// XXH3, 64 bits.
uint64_t hash_bytes(Bytes data, uint64_t seed);

// xxHash picks its vector width when it is compiled, so each width has a file with its own flags.
uint64_t hash_bytes_avx2(const void* data, size_t size, uint64_t seed);
uint64_t hash_bytes_avx512(const void* data, size_t size, uint64_t seed);

}  // namespace hufflane::simd
