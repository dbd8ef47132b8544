#include "engine/parallel/shared_core_watch.h"

namespace hufflane::engine {
namespace {

// A few of the scheduler's time slices, so that every thread has had its turn.
constexpr std::chrono::milliseconds kMeasuredTime{10};

// Processor time over elapsed time, between these, is one whole core. With less, the threads wait
// for one another while other programs run, which is where running ahead helps most.
constexpr double kLeastOfOneCore = 0.8;
constexpr double kMostOfOneCore = 1.15;

}  // namespace

void SharedCoreWatch::unit(Clock::time_point now) {
  if (!may_share_a_core()) return;
  const std::lock_guard lock(mutex_);
  if (began_ && now - *began_ < kMeasuredTime) return;
  const std::chrono::nanoseconds cpu_time = cpu_clock_();
  if (began_) {
    const double cores =
        std::chrono::duration<double>(cpu_time - cpu_time_before_) / (now - *began_);
    if (cores < kLeastOfOneCore || cores > kMostOfOneCore) may_share_ = false;
  }
  began_ = now;
  cpu_time_before_ = cpu_time;
}

}  // namespace hufflane::engine
