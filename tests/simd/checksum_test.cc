#include "simd/checksum/checksum.h"

#define XXH_INLINE_ALL
#define XXH_VECTOR 0
#include <xxhash.h>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

TEST(HashBytes, IsXxh3OnEveryTarget) {
  for (const size_t size : {1, 16, 17, 128, 240, 241, 1024, 1025, 100'000}) {
    const test::GuardedBuffer data(test::random_bytes(size));
    for (const uint64_t seed : {uint64_t{0}, uint64_t{0x123456789ABCDEF}}) {
      const uint64_t expected = XXH3_64bits_withSeed(data.data(), size, seed);
      test::for_each_target([&] { EXPECT_EQ(hash_bytes(data.bytes(), seed), expected) << size; });
    }
  }
}

}  // namespace
}  // namespace hufflane::simd
