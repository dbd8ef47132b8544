#include "engine/parallel/workers.h"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>

namespace hufflane::engine {

struct Workers::Arena {
  // TBB prints a warning when it is asked for more threads than the process may use.
  explicit Arena(size_t threads)
      : arena(std::min(static_cast<int>(threads), tbb::info::default_concurrency())) {}

  tbb::task_arena arena;
};

Workers::Workers(size_t threads) : threads_(threads) {}
Workers::~Workers() = default;

void Workers::resize(size_t threads) {
  if (threads != threads_) arena_.reset();
  threads_ = threads;
}

void Workers::run_in_arena(size_t jobs, const void* job, void (*call)(const void*, size_t)) {
  if (!arena_) arena_ = std::make_unique<Arena>(threads_);
  arena_->arena.execute([&] {
    // Isolated, so that a caller's cancelled task group cannot skip our jobs.
    tbb::task_group_context group(tbb::task_group_context::isolated);
    tbb::parallel_for(
        size_t{0}, jobs, [&](size_t i) { call(job, i); }, tbb::simple_partitioner(), group);
  });
}

}  // namespace hufflane::engine
