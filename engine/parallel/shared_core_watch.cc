#include "engine/parallel/shared_core_watch.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// One change of core may be a move of both threads.
constexpr size_t kChangesOfThreadsApart = 3;

// Threads that are apart seldom end so many blocks in a row on one core.
constexpr size_t kLeastStreak = 8;
// A new thread often starts beside the one that woke it, and an idle core takes it over sooner.
constexpr std::chrono::milliseconds kLeastSharedTime{20};
// Processor time over elapsed time. More proves that the numbers of the cores are not to be
// trusted.
constexpr double kMostOfOneCore = 1.15;

// One thread goes on for this long, and twice as long each time, before more are tried again.
constexpr std::chrono::milliseconds kFirstTimeAlone{100};
constexpr int kMostDoublings = 4;

}  // namespace

void SharedCoreWatch::observe(size_t threads, int core, Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  if (verdict() == Verdict::kShared) {
    if (now >= shared_until_) verdict_ = Verdict::kUnknown;
  } else if (threads == 1) {
    streak_.reset();
  } else if (streak_ && streak_->core == core) {
    extend_streak(*streak_, now);
  } else {
    if (streak_ && ++changes_of_core_ >= kChangesOfThreadsApart) verdict_ = Verdict::kApart;
    streak_ = Streak{.core = core};
  }
}

void SharedCoreWatch::extend_streak(Streak& streak, Clock::time_point now) {
  if (++streak.blocks == kLeastStreak) {
    streak.began = now;
    streak.cpu_time_before = cpu_clock_();
  }
  if (streak.blocks <= kLeastStreak || now - streak.began < kLeastSharedTime) return;
  const bool shared =
      cpu_clock_() - streak.cpu_time_before <= kMostOfOneCore * (now - streak.began);
  verdict_ = shared ? Verdict::kShared : Verdict::kApart;
  streak_.reset();
  if (!shared) return;
  changes_of_core_ = 0;
  shared_until_ = now + kFirstTimeAlone * (1 << doublings_);
  doublings_ = std::min(doublings_ + 1, kMostDoublings);
}

}  // namespace hufflane::engine
