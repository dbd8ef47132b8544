#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "engine/parallel/buffer_codec.h"
#include "engine/parallel/usable_cores.h"

namespace hufflane::io {

// A thread's two buffers.
struct BlockBuffers {
  MutableBytes content;  // kBlockSize
  MutableBytes coded;    // room for a block with a frame header before it and an end record after

  BlockBuffers() = default;
  explicit BlockBuffers(engine::Coders& coders) {
    const size_t coded_size = engine::kMaxHeaderSize + engine::block_bound(engine::kBlockSize) +
                              engine::end_record_bound(UINT64_MAX);
    const MutableBytes both = coders.scratch.take(engine::kBlockSize + coded_size);
    content = both.first(engine::kBlockSize);
    coded = both.subspan(engine::kBlockSize);
  }
};

// The threads of one batch, and their working memory. Runs nest: a thread that has run out of
// files helps with the blocks of those still open. Memory goes with threads, not with files.
class CoderPool {
 public:
  // Coders on loan.
  class Lease {
   public:
    explicit Lease(CoderPool& pool) : pool_(pool) {
      const std::lock_guard lock(pool.mutex_);
      if (pool.idle_.empty()) {
        pool.idle_.reserve(++pool.coders_made_);  // so that giving back cannot fail
        pool.idle_.push_back(std::make_unique<engine::Coders>());
      }
      coders_ = std::move(pool.idle_.back());
      pool.idle_.pop_back();
    }
    ~Lease() {
      const std::lock_guard lock(pool_.mutex_);
      pool_.idle_.push_back(std::move(coders_));
    }

    engine::Coders& operator*() const { return *coders_; }
    engine::Coders* operator->() const { return coders_.get(); }

   private:
    CoderPool& pool_;
    std::unique_ptr<engine::Coders> coders_;
  };

  // 0 means all usable cores.
  explicit CoderPool(size_t threads) : workers_(threads == 0 ? engine::usable_cores() : threads) {}

  // Calls job() min(most, threads) times. As with Workers::run, the calls need not overlap.
  template <class Job>
  void run(uint64_t most, const Job& job) {
    workers_.run(std::min<uint64_t>(most, workers_.size()), [&](size_t) { job(); });
  }

 private:
  engine::Workers workers_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<engine::Coders>> idle_;
  size_t coders_made_ = 0;
};

}  // namespace hufflane::io
