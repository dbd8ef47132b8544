#include "engine/models/detection/layout_estimator.h"

#include <gtest/gtest.h>

#include "tests/support/typed_data.h"

namespace hufflane::engine {
namespace {

constexpr uint8_t kRecord = 24;

bool enters_records(const test::Data& content, const LayoutQuery& query = {}) {
  PlaneSampler sampler;
  Contest contest(content.size());
  LayoutEstimator estimator(content, query, sampler, contest);
  estimator.enter_records(kRecord);
  return contest.best().has_value();
}

TEST(LayoutEstimator, EntersRecordsOnlyIfTheirColumnsDifferOrAHintNamesThem) {
  test::Data content = test::skewed_bytes(72000, 256);
  EXPECT_FALSE(enters_records(content));
  LayoutQuery hinted;
  hinted.hints.record = kRecord;
  EXPECT_TRUE(enters_records(content, hinted));

  for (size_t at = 0; at < content.size(); ++at) {
    if (at % kRecord >= kRecord / 2) content[at] = 0;
  }
  EXPECT_TRUE(enters_records(content));
}

}  // namespace
}  // namespace hufflane::engine
