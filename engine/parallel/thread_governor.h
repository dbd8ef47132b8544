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

  struct Sample {
    Clock::duration whole;
    Clock::duration serial;
    size_t threads;  // that the block was among
    size_t most;     // that the blocks still to come can use
  };

  // From any thread, as a block ends at `now`.
  void observe(const Sample& sample, Clock::time_point now);

  [[nodiscard]] size_t threads() const { return threads_.load(std::memory_order_relaxed); }

 private:
  bool keeps_up_alone(double whole, double serial);

  std::atomic<size_t> threads_;
  std::mutex mutex_;
  // Since the last decision:
  std::vector<Clock::duration> wholes_;
  std::vector<Clock::duration> serials_;
  Clock::time_point first_began_;
  bool decided_ = false;
  double pace_ = 0;         // the serial time that one thread is trying to match, or 0
  double missed_pace_ = 0;  // the last that it could not
};

}  // namespace hufflane::engine
