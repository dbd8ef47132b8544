#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <string>

namespace hufflane::engine {

// The tightest quota on this process's cgroups (v1 or v2) and their ancestors, rounded up to whole
// cores, or kMaxThreads. `root` goes before every path read, so that tests can mock them.
size_t cgroup_cores(const std::string& root);

// Reading the cgroup files takes longer than coding a small buffer, so the quota is kept for a
// while. Any number of threads may share a counter. It has no lock that a fork could leave held.
class CoreCounter {
 public:
  using Clock = std::chrono::steady_clock;
  // A container's quota can be changed while it runs.
  static constexpr std::chrono::seconds kQuotaLifetime{1};

  // The lesser of the caller's CPU affinity and the quota; at least 1, at most kMaxThreads.
  size_t count(const std::string& root, Clock::time_point now);

 private:
  std::atomic<size_t> quota_ = 1;
  std::atomic<Clock::time_point> quota_expires_ = Clock::time_point::min();
};

// The count of the process's own counter, now.
size_t usable_cores();

}  // namespace hufflane::engine
