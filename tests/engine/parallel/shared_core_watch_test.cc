#include "engine/parallel/shared_core_watch.h"

#include <gtest/gtest.h>

#include <cmath>

namespace hufflane::engine {
namespace {

using Verdict = SharedCoreWatch::Verdict;

class SharedCore : public testing::Test {
 protected:
  // Runs blocks of a millisecond, and returns how many had one thread. Two threads get `cores`
  // between them, and the second says that it is on `second_core`.
  int blocks_alone(int blocks, double cores, int second_core) {
    int alone = 0;
    for (int block = 0; block < blocks; ++block) {
      const bool one = watch.verdict() == Verdict::kShared;
      alone += one ? 1 : 0;
      now_ += std::chrono::milliseconds(1);
      cpu_time += std::chrono::nanoseconds(std::llround(1e6 * (one ? 1 : cores)));
      watch.observe(one ? 1 : 2, !one && block % 2 == 0 ? second_core : 0, now_);
    }
    return alone;
  }

  static inline std::chrono::nanoseconds cpu_time{};
  SharedCoreWatch watch{[] { return cpu_time; }};

 private:
  SharedCoreWatch::Clock::time_point now_;
};

TEST_F(SharedCore, ThreadsOnTwoCoresStayHoweverLittleTheyGet) {
  EXPECT_EQ(blocks_alone(15, 1, 0), 0) << "they may start on one";
  EXPECT_EQ(watch.verdict(), Verdict::kUnknown);
  for (const double cores : {2.0, 1.0, 0.5}) {
    EXPECT_EQ(blocks_alone(1000, cores, 1), 0) << cores;
    EXPECT_EQ(watch.verdict(), Verdict::kApart);
  }
}

TEST_F(SharedCore, ThreadsOnOneCoreGiveWayToOneUntilAnotherIsFree) {
  EXPECT_GT(blocks_alone(100, 1, 0), 70);
  EXPECT_GT(blocks_alone(10000, 1, 0), 9700);
  EXPECT_LE(blocks_alone(2000, 2, 1), 1600);
  EXPECT_EQ(blocks_alone(1000, 2, 1), 0);
}

TEST_F(SharedCore, ASystemThatNamesOneCoreForAllIsSeenThrough) {
  EXPECT_EQ(blocks_alone(1000, 2, 0), 0);
  EXPECT_EQ(watch.verdict(), Verdict::kApart);
}

}  // namespace
}  // namespace hufflane::engine
