// Takes the blocks of a buffer, a stream or a file through the same four stages:
//
//   claim   one block at a time, in order    find the block; read it, if it comes from a pipe
//   code    in parallel                      read it, if it can be found; encode or decode it
//   commit  one block at a time, in order    give it its place; write it, if it goes to a pipe
//   write   in parallel                      write it at its place
//
// A block that is not yet up for `commit` is set aside, and its thread claims another. So a
// preempted thread holds up the rest only when the bound on blocks in flight is reached.
#pragma once

#include <exception>
#include <functional>
#include <optional>

#include "engine/base/buffer.h"
#include "engine/block/block_decoder.h"
#include "engine/block/block_encoder.h"
#include "engine/parallel/pool.h"
#include "engine/parallel/shared_core_watch.h"
#include "engine/parallel/system.h"
#include "engine/parallel/thread_governor.h"
#include "engine/parallel/workers.h"

namespace hufflane::engine {

// What a thread works with in the `code` stage.
struct Coders {
  BlockEncoder encoder;
  BlockDecoder decoder;
  Buffer scratch;
};

// What a block carries from stage to stage.
struct BlockBuffers {
  Buffer source;
  Buffer result;
};

// A stage's result. With a status the run ends at this block; HFL_OK says that no block was left.
using Stop = std::optional<hfl_status>;
inline constexpr Stop kGoOn;
inline Stop stop_on_failure(hfl_status status) { return status == HFL_OK ? kGoOn : status; }

// The base of a set of stages, which adds a type Block and these, and hides what else it needs:
//   Stop claim(Block&, BlockBuffers&)
//   Stop code(Block&, BlockBuffers&, Coders&)
//   uint64_t blocks_left() const    to be claimed; an estimate, which only limits the threads
// Every stage may throw. Of several stops and exceptions the earliest block's counts: all blocks
// before it go through every stage, and none after it is committed.
struct BlockStages {
  // Whether the stages read and write, so that their speed decides the number of threads.
  static constexpr bool kGoverned = false;

  // Without it, `commit` is left out.
  static bool ordered() { return false; }
  // The bound on blocks in flight, in an ordered run. Each holds up to 512 KiB of result, and more
  // than one or two are in use only while a thread is held up. Six bridge most of a time slice.
  static size_t blocks_per_thread() { return 6; }
  static Stop commit(const auto& /*block*/) { return kGoOn; }
  static void write(const auto& /*block*/) {}
  // From any thread, after a failure: a claim that is waiting for input should give up.
  static void cancel() {}
};

// Threads and their working memory, which grows with their number and not with the work.
class BlockDriver {
 public:
  explicit BlockDriver(size_t threads = 1) : workers_(threads) {}

  Workers& workers() { return workers_; }
  Pool<Coders>& coders() { return coders_; }
  Pool<BlockBuffers>& buffers() { return buffers_; }

  // Asked before each block is coded, on the thread that will code it. True ends the run with
  // HFL_ERROR_INTERNAL. Not for streams, which need every block that they have gathered coded.
  void set_interruption(std::function<bool()> interrupted) {
    interrupted_ = std::move(interrupted);
  }

  // The jobs of workers().run may each call this. They then divide the threads among them.
  template <class Stages>
  hfl_status run(Stages& stages) {
    return Pass<Stages>(*this, stages).to_end();
  }

 private:
  template <class Stages>
  class Pass;

  Workers workers_;
  Pool<Coders> coders_;
  Pool<BlockBuffers> buffers_;
  std::atomic<size_t> parallel_runs_ = 0;
  std::function<bool()> interrupted_;
};

template <class Stages>
class BlockDriver::Pass final : Pipeline {
 public:
  Pass(BlockDriver& driver, Stages& stages)
      : driver_(driver),
        stages_(stages),
        // Two, until the first blocks have shown what more would bring.
        governor_(
            std::clamp<uint64_t>(stages.blocks_left(), 1, Stages::kGoverned ? 2 : kMaxThreads)) {}
  ~Pass() override {
    if (available_ != 0) --driver_.parallel_runs_;
  }

  hfl_status to_end() {
    while (stopped_at_ == kNotStopped) {
      threads_ = due_threads();
      blocks_per_thread_ = due_blocks_per_thread();
      if (threads_ == 1) {
        run_alone();
      } else {
        driver_.workers_.run_pipeline(*this, threads_, threads_ * blocks_per_thread_,
                                      stages_.ordered());
      }
    }
    if (exception_) std::rethrow_exception(exception_);
    return status_;
  }

 private:
  using Clock = ThreadGovernor::Clock;
  using Verdict = SharedCoreWatch::Verdict;
  static constexpr uint64_t kNotStopped = UINT64_MAX;

  struct Job final : Item {
    explicit Job(BlockDriver& driver) : buffers(driver.buffers_) {}

    Pool<BlockBuffers>::Lease buffers;
    typename Stages::Block block;
    uint64_t number = 0;
    uint64_t blocks_after = 0;
    Clock::duration claiming{};
    Clock::duration coding{};
    Clock::duration committing{};
  };

  size_t due_threads() {
    const size_t wanted = governor_.threads();
    if (wanted <= 1 || watch_.verdict() == Verdict::kShared) return 1;
    if (available_ == 0) {
      available_ = driver_.workers_.available(kMaxThreads);
      ++driver_.parallel_runs_;
    }
    return std::min(wanted, divide_up(available_, driver_.parallel_runs_));
  }

  [[nodiscard]] size_t due_blocks_per_thread() const {
    if (!stages_.ordered()) return 1;
    // Enough for blocks that differ in speed. More are of use only while a thread is preempted.
    constexpr size_t kFewBlocks = 2;
    const size_t most = stages_.blocks_per_thread();
    return Stages::kGoverned && watch_.verdict() != Verdict::kApart ? std::min(most, kFewBlocks)
                                                                    : most;
  }

  // False also when the number of threads or blocks must change, which takes a new pipeline.
  bool may_claim() {
    return stopped_at_ == kNotStopped && due_threads() == threads_ &&
           due_blocks_per_thread() == blocks_per_thread_;
  }

  void run_alone() {
    Job job(driver_);
    const Pool<Coders>::Lease coders(driver_.coders_);
    while (may_claim() && claim(job)) {
      code(job, *coders);
      if (stages_.ordered()) order(job);
      finish(job);
      job.block = {};
    }
  }

  std::unique_ptr<Item> take() override {
    std::unique_ptr<Job> job;
    if (!may_claim()) return nullptr;
    attempt(claimed_, [&] {
      job = std::make_unique<Job>(driver_);
      return kGoOn;
    });
    return job && claim(*job) ? std::move(job) : nullptr;
  }

  bool claim(Job& job) {
    job.number = claimed_++;
    job.claiming = attempt(job.number, [&] { return stages_.claim(job.block, *job.buffers); });
    if (Stages::kGoverned) job.blocks_after = stages_.blocks_left();
    return stopped_at_ == kNotStopped;
  }

  void work(Item& item) override {
    Job& job = static_cast<Job&>(item);
    job.coding = attempt(job.number, [&] {
      const Pool<Coders>::Lease coders(driver_.coders_);
      return code_block(job, *coders);
    });
  }

  void code(Job& job, Coders& coders) {
    job.coding = attempt(job.number, [&] { return code_block(job, coders); });
  }

  Stop code_block(Job& job, Coders& coders) {
    if (driver_.interrupted_ && driver_.interrupted_()) return HFL_ERROR_INTERNAL;
    return stages_.code(job.block, *job.buffers, coders);
  }

  void order(Item& item) override {
    Job& job = static_cast<Job&>(item);
    job.committing = attempt(job.number, [&] { return stages_.commit(job.block); });
  }

  void finish(Item& item) override {
    Job& job = static_cast<Job&>(item);
    const size_t writers = Stages::kGoverned ? ++writers_ : 1;
    const Clock::duration writing = attempt(job.number, [&] {
      stages_.write(job.block);
      return kGoOn;
    });
    if (!Stages::kGoverned) return;
    --writers_;
    attempt(job.number, [&] {
      const Clock::time_point now = Clock::now();
      watch_.observe(threads_, current_core(), now);
      if (watch_.verdict() == Verdict::kShared) return kGoOn;
      // Most file systems lock a file for each write, so this one has waited for those before it.
      const Clock::duration output = job.committing + writing / static_cast<int>(writers);
      governor_.observe({job.claiming + job.coding + output, std::max(job.claiming, output),
                         threads_, std::min<uint64_t>(job.blocks_after, driver_.workers_.size())},
                        now);
      return kGoOn;
    });
  }

  // Runs a stage, unless the run has stopped by this block. Returns its time, if that is wanted.
  template <class Stage>
  Clock::duration attempt(uint64_t number, const Stage& stage) {
    if (number >= stopped_at_) return {};
    const Clock::time_point start = Stages::kGoverned ? Clock::now() : Clock::time_point();
    try {
      if (const Stop stop = stage()) stop_at(number, *stop, nullptr);
    } catch (...) {
      stop_at(number, HFL_ERROR_INTERNAL, std::current_exception());
    }
    return Stages::kGoverned ? Clock::now() - start : Clock::duration();
  }

  void stop_at(uint64_t number, hfl_status status, const std::exception_ptr& exception) {
    std::unique_lock lock(stopping_, std::defer_lock);
    if (threads_ > 1) lock.lock();
    if (number >= stopped_at_) return;
    stopped_at_ = number;
    status_ = status;
    exception_ = exception;
    if (status != HFL_OK) stages_.cancel();
  }

  BlockDriver& driver_;
  Stages& stages_;
  ThreadGovernor governor_;
  SharedCoreWatch watch_{process_cpu_time};
  size_t available_ = 0;  // until more than one thread is wanted
  size_t threads_ = 1;
  size_t blocks_per_thread_ = 1;
  uint64_t claimed_ = 0;
  std::atomic<size_t> writers_ = 0;
  std::mutex stopping_;
  std::atomic<uint64_t> stopped_at_ = kNotStopped;
  hfl_status status_ = HFL_OK;
  std::exception_ptr exception_;
};

}  // namespace hufflane::engine
