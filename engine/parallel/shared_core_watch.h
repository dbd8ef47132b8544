#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <optional>

namespace hufflane::engine {

// Tells whether a run's threads may only be taking turns on one core, as the system lets them do
// where the other cores are busy. Running far ahead of a preempted thread then gains nothing, since
// that thread could have had the core instead, and the blocks set aside cost page faults and cache
// misses.
class SharedCoreWatch {
 public:
  using Clock = std::chrono::steady_clock;
  // The processor time that the process has used.
  using CpuClock = std::chrono::nanoseconds (*)();

  explicit SharedCoreWatch(CpuClock cpu_clock) : cpu_clock_(cpu_clock) {}

  // From any thread, as a block that was among several threads ends at `now`.
  void unit(Clock::time_point now);

  // True until the process is seen to get more than one core, or less.
  [[nodiscard]] bool may_share_a_core() const { return may_share_.load(std::memory_order_relaxed); }

 private:
  CpuClock cpu_clock_;
  std::atomic<bool> may_share_ = true;
  std::mutex mutex_;
  // Of the stretch of time that is being measured:
  std::optional<Clock::time_point> began_;
  std::chrono::nanoseconds cpu_time_before_{};
};

}  // namespace hufflane::engine
