#include "engine/parallel/block_driver.h"

#include <gtest/gtest.h>

#include <numeric>
#include <stdexcept>

namespace hufflane::engine {
namespace {

using std::chrono::microseconds;
using std::chrono::milliseconds;

// Only a hang takes this long.
template <class Condition>
bool comes_true(const Condition& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  while (!condition() && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(milliseconds(1));
  }
  return condition();
}

// Numbers stand in for blocks.
struct NumberStages : BlockStages {
  struct Block {
    size_t number = 0;
  };

  static bool ordered() { return true; }
  [[nodiscard]] uint64_t blocks_left() const { return total - claimed; }
  Stop claim(Block& block, BlockBuffers& /*buffers*/) {
    if (claimed == total) return HFL_OK;
    block.number = claimed++;
    return kGoOn;
  }
  Stop code(const Block& block, BlockBuffers& /*buffers*/, Coders& /*coders*/) {
    const Stop stop = on_code(block.number);
    ++coded;
    return stop;
  }
  Stop commit(const Block& block) {
    committed.push_back(block.number);
    return kGoOn;
  }

  size_t total = 50;
  std::function<Stop(size_t)> on_code;
  std::atomic<size_t> claimed = 0;
  std::atomic<size_t> coded = 0;
  std::vector<size_t> committed;
};

std::vector<size_t> numbers_below(size_t end) {
  std::vector<size_t> numbers(end);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

class TwoThreads : public testing::Test {
 protected:
  void SetUp() override {
    if (driver.workers().available(2) < 2) GTEST_SKIP() << "needs two cores";
  }

  BlockDriver driver{2};
  NumberStages stages;
};

TEST_F(TwoThreads, OneGoesOnPastAStalledBlockAsFarAsTheBound) {
  const size_t bound = 2 * NumberStages::blocks_per_thread();
  stages.on_code = [&](size_t number) {
    if (number != 0) return kGoOn;
    EXPECT_TRUE(comes_true([&] { return stages.coded >= bound - 1; }));
    std::this_thread::sleep_for(milliseconds(20));
    EXPECT_EQ(stages.claimed, bound);
    return kGoOn;
  };
  EXPECT_EQ(driver.run(stages), HFL_OK);
  EXPECT_EQ(stages.committed, numbers_below(stages.total));
}

TEST_F(TwoThreads, TheEarliestFailureCountsThoughItComesLast) {
  std::atomic<bool> later_failed = false;
  stages.on_code = [&](size_t number) -> Stop {
    if (number == 5) {
      later_failed = true;
      throw std::runtime_error("later");
    }
    if (number != 3) return kGoOn;
    EXPECT_TRUE(comes_true([&] { return later_failed.load(); }));
    return HFL_ERROR_CHECKSUM;
  };
  EXPECT_EQ(driver.run(stages), HFL_ERROR_CHECKSUM);
  EXPECT_EQ(stages.committed, numbers_below(3));
}

TEST(BlockDriver, AnExceptionComesAfterTheBlocksBeforeIt) {
  for (const size_t threads : {1, 4}) {
    NumberStages stages;
    stages.on_code = [](size_t number) { return number == 20 ? throw std::bad_alloc() : kGoOn; };
    EXPECT_THROW(BlockDriver(threads).run(stages), std::bad_alloc);
    EXPECT_EQ(stages.committed, numbers_below(20));
  }
}

// Feeds it blocks of which `serial` in 100 microseconds are serial.
size_t threads_after(ThreadGovernor& governor, size_t blocks, int serial, size_t most = 1000) {
  for (size_t block = 0; block < blocks; ++block) {
    governor.observe({microseconds(100), microseconds(serial), governor.threads(), most}, {});
  }
  return governor.threads();
}

TEST(ThreadGovernor, FollowsTheSerialShare) {
  ThreadGovernor governor(2);
  EXPECT_EQ(threads_after(governor, 2, 5), 2U);
  EXPECT_EQ(threads_after(governor, 1, 5), 4U);
  EXPECT_EQ(threads_after(governor, 32, 5), 8U);
  EXPECT_EQ(threads_after(governor, 400, 4), 25U);
  EXPECT_EQ(threads_after(governor, 400, 6), 25U) << "a small change is noise";
  EXPECT_EQ(threads_after(governor, 400, 90), 1U);
}

// Coding takes 70 microseconds, and the reader `pace` for each block. Returns how many of 200
// blocks had more than one thread.
int blocks_with_help(ThreadGovernor& governor, int pace, bool buffered) {
  int helped = 0;
  for (int block = 0; block < 200; ++block) {
    const size_t threads = governor.threads();
    const int waiting = buffered && threads == 1 ? std::max(pace - 70, 1) : pace;
    governor.observe({microseconds(70 + waiting), microseconds(waiting), threads, 7}, {});
    helped += threads > 1 ? 1 : 0;
  }
  return helped;
}

TEST(ThreadGovernor, KeepsASecondThreadOnlyIfOneFallsBehindTheReader) {
  ThreadGovernor behind_a_buffer(2);
  EXPECT_LT(blocks_with_help(behind_a_buffer, 100, true), 10);
  EXPECT_GT(blocks_with_help(behind_a_buffer, 5, true), 180) << "the reader has sped up";
  EXPECT_EQ(behind_a_buffer.threads(), 7U);
  ThreadGovernor without_one(2);
  EXPECT_GT(blocks_with_help(without_one, 100, false), 180);
}

TEST(ThreadGovernor, IgnoresAFewPreemptedBlocks) {
  ThreadGovernor governor(2);
  for (int block = 0; block < 100; ++block) {
    const microseconds delay(block % 10 == 9 ? 4000 : 0);
    governor.observe({microseconds(100) + delay, microseconds(45) + delay, 2, 1000}, {});
    ASSERT_EQ(governor.threads(), 2U);
  }
}

TEST(ThreadGovernor, DecidesAfterOneSlowBlock) {
  ThreadGovernor governor(2);
  governor.observe({milliseconds(50), milliseconds(1), 2, 16}, {});
  EXPECT_EQ(governor.threads(), 16U);
}

}  // namespace
}  // namespace hufflane::engine
