// The rule of recovery, on random frames with random damage. --gtest_random_seed=N gives others.
#include <gtest/gtest.h>

#include "tests/engine/recovery/specimen.h"

namespace hufflane::test {
namespace {

// Returns the number of blocks behind damage that had to be found.
size_t check_rule(uint64_t cases, size_t block_size, engine::SalvageLimits limits) {
  constexpr uint64_t kDamagesOfASpecimen = 4;
  const uint64_t first = cases * GTEST_FLAG_GET(random_seed);
  size_t found = 0;
  for (uint64_t seed = first; seed < first + cases; ++seed) {
    Rng rng(seed);
    const Specimen specimen = random_specimen(rng, block_size);
    for (uint64_t i = 0; i < kDamagesOfASpecimen; ++i) {
      const Data damaged = damaged_copy(specimen, rng);
      for (const bool seekable : {true, false}) {
        try {
          const Rescue rescue = rescue_from(damaged, seekable, limits);
          check_nothing_is_wrong(specimen, damaged, rescue);
          found += check_nothing_is_missed(specimen, damaged, rescue,
                                           seekable ? SIZE_MAX : limits.reach);
        } catch (const std::logic_error& error) {
          ADD_FAILURE() << error.what() << "; seed " << seed << ", damage " << i << ", from a "
                        << (seekable ? "file" : "pipe");
        }
      }
    }
  }
  return found;
}

TEST(RecoveryRule, HoldsForShortBlocks) {
  EXPECT_GT(check_rule(500, 700, {.effort = 2 << 20}), 2000U);
}

// Only these can hold a frame that fills them, or keep an index beyond the reach of a pipe.
TEST(RecoveryRule, HoldsForFullBlocks) {
  EXPECT_GT(check_rule(8, engine::kBlockSize, {1 << 28, engine::ScanWindow::kLeastReach}), 20U);
}

}  // namespace
}  // namespace hufflane::test
