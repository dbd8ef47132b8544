#include "engine/parallel/shared_core_watch.h"

#include <gtest/gtest.h>

#include <cmath>

namespace hufflane::engine {
namespace {

class SharedCore : public testing::Test {
 protected:
  // Runs blocks of a millisecond, in which the process gets so many cores.
  bool may_share_after(int blocks, double cores) {
    for (int block = 0; block < blocks; ++block) {
      now_ += std::chrono::milliseconds(1);
      cpu_time += std::chrono::nanoseconds(std::llround(1e6 * cores));
      watch_.record(now_);
    }
    return watch_.may_share_a_core();
  }

  static inline std::chrono::nanoseconds cpu_time{};

 private:
  SharedCoreWatch watch_{[] { return cpu_time; }};
  SharedCoreWatch::Clock::time_point now_;
};

TEST_F(SharedCore, IsSuspectedUntilTheThreadsGetMore) {
  EXPECT_TRUE(may_share_after(1000, 1));
  EXPECT_FALSE(may_share_after(20, 1.5));
  EXPECT_FALSE(may_share_after(1000, 1)) << "running ahead may be what fills that core";
}

TEST_F(SharedCore, IsRuledOutByThreadsThatWait) {
  EXPECT_TRUE(may_share_after(5, 0.5)) << "too soon to tell";
  EXPECT_FALSE(may_share_after(10, 0.5));
}

}  // namespace
}  // namespace hufflane::engine
