// Built with its own instruction set flag: it must emit no inline function that other files share.
#ifdef __x86_64__
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "simd/checksum/checksum.h"

uint64_t hufflane::simd::hash_bytes_avx2(const void* data, size_t size, uint64_t seed) {
  return XXH3_64bits_withSeed(data, size, seed);
}
#endif
