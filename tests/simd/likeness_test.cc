#include "simd/likeness.h"

#include <gtest/gtest.h>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

Likeness likeness_of(Bytes data, size_t runs) {
  Likeness likeness;
  measure_likeness(data, runs, likeness);
  return likeness;
}

TEST(Likeness, IsEqualOnAllTargetsAndStaysInsideTheData) {
  using Guard = test::GuardedBuffer::Guard;
  for (const size_t size : {kMinLikenessSize, kMinLikenessSize + 7, size_t{1000}, size_t{32768}}) {
    for (const size_t runs : {size_t{2}, size_t{5}, kMaxLikenessRuns}) {
      const test::Data data = test::random_bytes(size, runs);
      const test::GuardedBuffer before(data, Guard::kBefore);
      const test::GuardedBuffer after(data, Guard::kAfter);
      const Likeness expected = likeness_of(data, runs);
      test::for_each_target([&] {
        EXPECT_EQ(likeness_of(before.bytes(), runs), expected);
        EXPECT_EQ(likeness_of(after.bytes(), runs), expected);
      });
    }
  }
}

TEST(Likeness, ChargesEachDifferenceToItsLagAndPhase) {
  test::Data data(4096);
  for (size_t i = 1; i < data.size(); i += 4) data[i] = 64;   // as unlike zero as can be
  for (size_t i = 3; i < data.size(); i += 8) data[i] = 128;  // zero but for a sign
  test::for_each_target([&] {
    constexpr uint16_t kWorst = 12 * kMaxLikenessRuns * kLikenessRunSize / kLikenessPhases;
    const Likeness likeness = likeness_of(data, kMaxLikenessRuns);
    EXPECT_EQ(likeness.near[0], (Likeness::PhaseCosts{0, kWorst, kWorst, 0, 0, kWorst, kWorst, 0}));
    EXPECT_EQ(likeness.near[2], (Likeness::PhaseCosts{kWorst, kWorst, 0, 0, kWorst, kWorst, 0, 0}));
    for (size_t k = 0; k < kLikenessLags.size(); ++k) {
      EXPECT_EQ(likeness.near_totals[k], kLikenessLags[k] % 4 == 0 ? 0 : 4 * kWorst);
    }
    EXPECT_EQ(likeness.far_total, 0);
  });
}

TEST(Likeness, KnowsControlBytesFromText) {
  test::for_each_target([] {
    for (int value = 0; value < 256; ++value) {
      const test::Data data(kMinLikenessSize, static_cast<uint8_t>(value));
      EXPECT_EQ(likeness_of(data, 2).has_control_bytes, value < 9 || (value > 13 && value < 32))
          << value;
    }
  });
}

}  // namespace
}  // namespace hufflane::simd
