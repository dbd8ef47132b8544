#include "simd/planes/lag_costs.h"

#include <gtest/gtest.h>

#include <numeric>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

LagCosts lag_costs_of(Bytes data, size_t runs) {
  LagCosts lag_costs;
  measure_lag_costs(data, runs, lag_costs);
  return lag_costs;
}

TEST(LagCosts, IsEqualOnAllTargetsAndStaysInsideTheData) {
  using Guard = test::GuardedBuffer::Guard;
  for (const size_t size : {kMinLagCostsSize, kMinLagCostsSize + 7, size_t{1000}, size_t{32768}}) {
    for (const size_t runs : {size_t{2}, size_t{5}, kMaxCostRuns}) {
      const test::Data data = test::random_bytes(size, runs);
      const test::GuardedBuffer before(data, Guard::kBefore);
      const test::GuardedBuffer after(data, Guard::kAfter);
      const LagCosts expected = lag_costs_of(data, runs);
      test::for_each_target([&] {
        EXPECT_EQ(lag_costs_of(before.bytes(), runs), expected);
        EXPECT_EQ(lag_costs_of(after.bytes(), runs), expected);
      });
    }
  }
}

TEST(LagCosts, ChargesEachDifferenceToItsLagAndPhase) {
  test::Data data(4096);
  for (size_t i = 1; i < data.size(); i += 4) data[i] = 64;   // as unlike zero as can be
  for (size_t i = 3; i < data.size(); i += 8) data[i] = 128;  // zero but for a sign
  test::for_each_target([&] {
    constexpr uint16_t kWorst = 12 * kMaxCostRuns * kCostRunSize / kCostPhases;
    const LagCosts lag_costs = lag_costs_of(data, kMaxCostRuns);
    EXPECT_EQ(lag_costs.near[0],
              (LagCosts::PhaseCosts{0, kWorst, kWorst, 0, 0, kWorst, kWorst, 0}));
    EXPECT_EQ(lag_costs.near[2],
              (LagCosts::PhaseCosts{kWorst, kWorst, 0, 0, kWorst, kWorst, 0, 0}));
    for (size_t k = 0; k < kCostLags.size(); ++k) {
      EXPECT_EQ(lag_costs.near_totals[k], kCostLags[k] % 4 == 0 ? 0 : 4 * kWorst);
    }
    EXPECT_EQ(lag_costs.far_total, 0);
  });
}

TEST(LagCosts, KnowsControlBytesFromText) {
  test::for_each_target([] {
    for (int value = 0; value < 256; ++value) {
      const test::Data data(kMinLagCostsSize, static_cast<uint8_t>(value));
      EXPECT_EQ(lag_costs_of(data, 2).has_control_bytes, value < 9 || (value > 13 && value < 32))
          << value;
    }
  });
}

TEST(LagCosts, AScanSumsThePlaceCostsOnEveryTarget) {
  test::Data data = test::random_bytes(1000);
  for (size_t at = 37; at < data.size(); ++at) data[at] = at % 5 == 0 ? data[at] : data[at - 37];
  const std::array<uint32_t, 3> runs = {256, 500, 936};
  const std::array<uint32_t, 3> lags = {1, 37, 256};
  const PlaceCosts expected = measure_place_costs(data, runs, 256);
  test::for_each_target([&] {
    std::array<uint16_t, 3> totals{};
    scan_lags(data, runs, lags, totals.data());
    EXPECT_EQ(measure_place_costs(data, runs, 256), expected);
    EXPECT_EQ(totals[2], std::accumulate(expected.begin(), expected.end(), 0));
    EXPECT_LT(3 * totals[1], totals[0]);
  });
}

}  // namespace
}  // namespace hufflane::simd
