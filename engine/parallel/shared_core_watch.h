#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <mutex>
#include <optional>

namespace hufflane::engine {

// Notices when a run's threads only take turns on one core, as the system lets them do where the
// other cores are busy. They are then slower than one thread: each waits for the block that the
// other held when its turn ended, and the blocks set aside cost page faults and cache misses.
class SharedCoreWatch {
 public:
  using Clock = std::chrono::steady_clock;
  // The processor time that the process has used.
  using CpuClock = std::chrono::nanoseconds (*)();

  enum class Verdict {
    kUnknown,  // use threads, but set few blocks aside
    kApart,
    kShared  // use one thread, until the verdict is kUnknown again
  };

  explicit SharedCoreWatch(CpuClock cpu_clock) : cpu_clock_(cpu_clock) {}

  // From any thread, as a block that was among `threads` ends on `core` at `now`.
  void observe(size_t threads, int core, Clock::time_point now);

  [[nodiscard]] Verdict verdict() const { return verdict_.load(std::memory_order_relaxed); }

 private:
  // Blocks that have ended on one core, one after the other.
  struct Streak {
    int core;
    size_t blocks = 1;
    // Of the block at which the streak became long enough to be worth measuring:
    Clock::time_point began{};
    std::chrono::nanoseconds cpu_time_before{};
  };

  void extend_streak(Streak& streak, Clock::time_point now);

  CpuClock cpu_clock_;
  std::atomic<Verdict> verdict_ = Verdict::kUnknown;
  std::mutex mutex_;
  std::optional<Streak> streak_;
  size_t changes_of_core_ = 0;  // since the verdict was kShared
  Clock::time_point shared_until_;
  int doublings_ = 0;
};

}  // namespace hufflane::engine
