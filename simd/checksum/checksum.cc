#include "simd/checksum/checksum.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "simd/target/target.h"

namespace hufflane::simd {

uint64_t hash_bytes(Bytes data, uint64_t seed) {
#ifdef __x86_64__
  const Target target = current_target();
  if (target == Target::kAvx512) return hash_bytes_avx512(data.data(), data.size(), seed);
  if (target == Target::kAvx2) return hash_bytes_avx2(data.data(), data.size(), seed);
#endif
  return XXH3_64bits_withSeed(data.data(), data.size(), seed);
}

}  // namespace hufflane::simd
