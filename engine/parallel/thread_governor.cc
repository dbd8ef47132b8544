#include "engine/parallel/thread_governor.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// A change drains the pipeline, so after the first decision each thread does several blocks.
constexpr size_t kBlocksForFirstDecision = 3;
constexpr size_t kBlocksPerThreadForDecision = 8;
// Slow blocks decide sooner. This is still longer than a preempted thread usually waits.
constexpr std::chrono::milliseconds kLongestUndecided{20};
// One more thread must have at least this share of its time filled.
constexpr double kLeastUseOfAThread = 1.0 / 3;

}  // namespace

void ThreadGovernor::record(Clock::duration whole, Clock::duration serial, size_t most,
                            Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  if (ratios_.empty()) first_began_ = now - whole;
  ratios_.push_back(static_cast<double>(whole.count()) /
                    static_cast<double>(std::max<Clock::rep>(serial.count(), 1)));
  const size_t current = threads();
  const size_t needed = decided_ ? kBlocksPerThreadForDecision * current : kBlocksForFirstDecision;
  if (ratios_.size() < needed && now - first_began_ < kLongestUndecided) return;

  // The median, since a block whose thread was preempted says nothing about the next.
  const auto middle = ratios_.begin() + std::ssize(ratios_) / 2;
  std::nth_element(ratios_.begin(), middle, ratios_.end());
  const size_t useful = std::max<size_t>(static_cast<size_t>(*middle + 1 - kLeastUseOfAThread), 1);
  ratios_.clear();
  decided_ = true;
  // Between half and a quarter more, the count stays, or noise would keep changing it.
  const size_t raised = std::min(useful, most);
  if (2 * useful <= current) threads_ = useful;
  if (4 * raised > 5 * current) threads_ = raised;
}

}  // namespace hufflane::engine
