#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <mutex>
#include <vector>

namespace hufflane::engine {

// Finds how many threads a run of blocks can keep busy: the time that a block takes, over the time
// that it spends where only one block can be at once. With a slow reader or writer that is 1. Any
// further thread would spin and sleep in turn, which costs many times the work itself.
class ThreadGovernor {
 public:
  using Clock = std::chrono::steady_clock;

  explicit ThreadGovernor(size_t first_threads) : threads_(first_threads) {}

  // From any thread, as a block ends at `now`. `most` is all that the blocks still to come can use.
  void record(Clock::duration whole, Clock::duration serial, size_t most, Clock::time_point now);

  [[nodiscard]] size_t threads() const { return threads_.load(std::memory_order_relaxed); }

 private:
  std::atomic<size_t> threads_;
  std::mutex mutex_;
  std::vector<double> ratios_;  // since the last decision
  Clock::time_point first_began_;
  bool decided_ = false;
};

}  // namespace hufflane::engine
