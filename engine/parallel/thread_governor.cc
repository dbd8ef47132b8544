#include "engine/parallel/thread_governor.h"

#include <algorithm>
#include <numeric>

namespace hufflane::engine {
namespace {

// A change drains the pipeline, so after the first decision each thread does several blocks.
constexpr size_t kBlocksForFirstDecision = 3;
constexpr size_t kBlocksPerThreadForDecision = 8;
// Slow blocks decide sooner. This is still longer than a preempted thread usually waits.
constexpr std::chrono::milliseconds kLongestUndecided{20};
// One more thread must have at least this share of its time filled.
constexpr double kLeastUseOfAThread = 1.0 / 3;

// Times within this factor count as the same.
constexpr double kSameTime = 1.25;

// About what a thread spends on starting, and on spinning before it first sleeps.
constexpr std::chrono::duration<double, std::micro> kCostOfAThread{500};

// The mean without the longest eighth, whose threads may have been preempted; at least 1. A median
// would overlook a reader that takes several blocks at a time.
double take_typical(std::vector<ThreadGovernor::Clock::duration>& times) {
  const auto kept = times.end() - std::ssize(times) / 8;
  std::nth_element(times.begin(), kept, times.end());
  const auto sum = std::accumulate(times.begin(), kept, ThreadGovernor::Clock::duration());
  const double mean = static_cast<double>(sum.count()) / static_cast<double>(kept - times.begin());
  times.clear();
  return std::max(mean, 1.0);
}

}  // namespace

// Serial time may be only waiting for the other end of a pipe, which goes on working from its
// buffer while we code. Then one thread is as fast as several, but only a trial can tell.
bool ThreadGovernor::keeps_up_alone(double whole, double serial) {
  if (threads() > 1) {
    const bool worth_a_trial = whole < 2 * serial && serial > kSameTime * missed_pace_;
    pace_ = worth_a_trial ? serial : 0;
  } else if (whole > kSameTime * pace_ || pace_ > kSameTime * whole) {
    if (pace_ != 0 && whole > pace_) missed_pace_ = pace_;
    pace_ = 0;
  }
  return pace_ != 0;
}

void ThreadGovernor::observe(const Sample& sample, Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  const size_t current = threads();
  if (sample.threads > current) return;  // it was in flight when the count fell
  if (wholes_.empty()) first_began_ = now - sample.whole;
  wholes_.push_back(sample.whole);
  serials_.push_back(sample.serial);
  const size_t needed = decided_ ? kBlocksPerThreadForDecision * current : kBlocksForFirstDecision;
  if (wholes_.size() < needed && now - first_began_ < kLongestUndecided) return;

  decided_ = true;
  const double whole = take_typical(wholes_);
  const double serial = take_typical(serials_);
  const double filled = keeps_up_alone(whole, serial) ? 1 : whole / serial;
  const size_t useful = std::max<size_t>(static_cast<size_t>(filled + 1 - kLeastUseOfAThread), 1);
  // An empty pipe takes the first blocks at once, whatever its reader. So the count only doubles,
  // unless blocks are so slow that a mistake costs little.
  const auto affordable = static_cast<size_t>(
      std::chrono::duration<double, Clock::period>(whole - serial) / kCostOfAThread);
  // Between half and a quarter more, the count stays, or noise would keep changing it.
  const size_t raised = std::min({useful, sample.most, std::max(2 * current, affordable)});
  if (2 * useful <= current) threads_ = useful;
  if (4 * raised > 5 * current) threads_ = raised;
}

}  // namespace hufflane::engine
