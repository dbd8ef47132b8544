#include "engine/parallel/workers.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <tuple>

namespace hufflane::engine {
namespace {

// From three threads up, TBB's workers start one another, and one that fails to ends the process.
// So under a cap on address space, each must have room for its stack and a heap of its own.
size_t threads_with_room() {
  constexpr size_t kRoomForAThread = size_t{256} << 20;
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &space);
  return std::max<size_t>(space.rlim_cur / kRoomForAThread, 2);
}

// TBB prints a warning when it is asked for more threads than the process or its host allows.
int allowed_threads(size_t wanted) {
  const size_t host_limit =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  const auto cores = static_cast<size_t>(tbb::info::default_concurrency());
  return static_cast<int>(std::min({wanted, host_limit, cores, threads_with_room()}));
}

// A child of fork has TBB's locks as its threads left them, but none of those threads.
bool tbb_began_in_a_parent() {
  static std::atomic<pid_t> first_user{0};
  const pid_t self = getpid();
  pid_t user = 0;
  return !first_user.compare_exchange_strong(user, self) && user != self;
}

}  // namespace

struct Workers::Arena {
  explicit Arena(size_t threads) : arena(allowed_threads(threads)) {}

  tbb::task_arena arena;
};

Workers::Workers(size_t threads) : threads_(threads) {}
Workers::~Workers() { resize(1); }

void Workers::resize(size_t threads) {
  if (arena_ && tbb_began_in_a_parent()) std::ignore = arena_.release();
  if (threads != threads_) arena_.reset();
  threads_ = threads;
}

void Workers::run_in_arena(size_t jobs, const void* job, void (*call)(const void*, size_t)) {
  if (tbb_began_in_a_parent()) {
    for (size_t i = 0; i < jobs; ++i) call(job, i);
    return;
  }
  if (!arena_) arena_ = std::make_unique<Arena>(threads_);
  arena_->arena.execute([&] {
    // Isolated, so that a caller's cancelled task group cannot skip our jobs.
    tbb::task_group_context group(tbb::task_group_context::isolated);
    tbb::parallel_for(
        size_t{0}, jobs, [&](size_t i) { call(job, i); }, tbb::simple_partitioner(), group);
  });
}

}  // namespace hufflane::engine
