#include "engine/parallel/workers.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/parallel_reduce.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "engine/code/global_code.h"
#include "engine/parallel/system.h"
#include "engine/parallel/tbb_lifetime.h"

namespace hufflane::engine {
namespace {

// From three threads up, TBB's workers start one another, and one that fails to ends the process.
// So under a cap on address space, each must have room for its stack and a heap of its own.
uint64_t threads_with_room() {
  constexpr uint64_t kRoomForAThread = uint64_t{256} << 20;
  return std::max<uint64_t>(address_space_limit() / kRoomForAThread, 2);
}

// TBB prints a warning when it is asked for more threads than the process or its host allows.
uint64_t allowed_threads() {
  const uint64_t host_limit =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  const auto cores = static_cast<uint64_t>(tbb::info::default_concurrency());
  return std::min({host_limit, cores, threads_with_room()});
}

using ItemPointer = std::unique_ptr<Pipeline::Item>;

tbb::filter<void, void> filters_of(Pipeline& pipeline, bool ordered) {
  constexpr auto kInOrder = tbb::filter_mode::serial_in_order;
  constexpr auto kParallel = tbb::filter_mode::parallel;
  const auto take = [&pipeline](tbb::flow_control& control) {
    ItemPointer item = pipeline.take();
    if (!item) control.stop();
    return item;
  };
  const auto work = [&pipeline](ItemPointer item) {
    pipeline.work(*item);
    return item;
  };
  const auto order = [&pipeline](ItemPointer item) {
    pipeline.order(*item);
    return item;
  };
  const auto finish = [&pipeline](ItemPointer item) { pipeline.finish(*item); };

  const auto front = tbb::make_filter<void, ItemPointer>(kInOrder, take) &
                     tbb::make_filter<ItemPointer, ItemPointer>(kParallel, work);
  const auto back = tbb::make_filter<ItemPointer, void>(kParallel, finish);
  if (!ordered) return front & back;
  return front & tbb::make_filter<ItemPointer, ItemPointer>(kInOrder, order) & back;
}

}  // namespace

// An arena starts all its threads as soon as it has any work, so there is one for each size in use.
struct Workers::Arenas {
  std::map<size_t, tbb::task_arena> by_size;
};

Workers::Workers(size_t threads) : threads_(threads) {}

Workers::~Workers() {
  if (arenas_ && !tbb_is_usable()) std::ignore = arenas_.release();
}

size_t Workers::available(uint64_t wanted) const {
  if (wanted <= 1 || threads_ == 1) return 1;
  if (job_threads_ != 0) return std::min<uint64_t>(wanted, job_threads_);
  return tbb_is_usable() ? std::min({wanted, uint64_t{threads_}, allowed_threads()}) : 1;
}

template <class Body>
void Workers::on_threads(size_t threads, const Body& body) {
  const auto in_own_group = [&body] {
    // Bound to no other group, so that a caller's cancelled one cannot skip our work.
    tbb::task_group_context group(tbb::task_group_context::isolated);
    body(group);
  };
  if (job_threads_ != 0) return tbb::this_task_arena::isolate(in_own_group);
  if (!arenas_) arenas_ = std::make_unique<Arenas>();
  const auto found = arenas_->by_size.try_emplace(threads, static_cast<int>(threads)).first;
  found->second.execute(in_own_group);
}

void Workers::run(size_t jobs, const std::function<void(size_t)>& job, uint64_t most_threads) {
  const size_t threads = jobs > 1 ? available(std::max<uint64_t>(jobs, most_threads)) : 1;
  if (threads == 1) {
    for (size_t i = 0; i < jobs; ++i) job(i);
    return;
  }
  struct Reset {
    size_t& value;
    ~Reset() { value = 0; }
  } const reset{job_threads_};
  on_threads(threads, [&](tbb::task_group_context& group) {
    job_threads_ = threads;
    tbb::parallel_for(size_t{0}, jobs, job, tbb::simple_partitioner(), group);
  });
}

void Workers::run_pipeline(Pipeline& pipeline, size_t threads, size_t in_flight, bool ordered) {
  on_threads(threads, [&](tbb::task_group_context& group) {
    tbb::parallel_pipeline(in_flight, filters_of(pipeline, ordered), group);
  });
}

GlobalCounts Workers::count(uint64_t pieces, const AddCounts& add) {
  using Range = tbb::blocked_range<uint64_t>;
  const auto add_range = [&add](const Range& range, GlobalCounts counts) {
    for (uint64_t piece = range.begin(); piece != range.end(); ++piece) add(piece, counts);
    return counts;
  };
  const size_t threads = available(pieces);
  if (threads == 1) return add_range(Range(0, pieces), {});
  const auto merge = [](GlobalCounts left, const GlobalCounts& right) {
    left.merge(right);
    return left;
  };
  GlobalCounts totals;
  on_threads(threads, [&](tbb::task_group_context& group) {
    totals = tbb::parallel_reduce(Range(0, pieces), GlobalCounts(), add_range, merge, group);
  });
  return totals;
}

}  // namespace hufflane::engine
