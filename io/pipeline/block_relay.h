// Each thread takes one block all the way from input to output, so that it stays in one core's
// cache. Only claiming and emitting are serial. A thread waits only for blocks that were claimed
// before its own, and so are in the hands of a running thread.
#pragma once

#include <atomic>
#include <exception>

#include "engine/parallel/turns.h"
#include "io/pipeline/transfer.h"

namespace hufflane::io {

// `Stages` has a type Block, and these, which may throw:
//   bool claim(Block&, Coders&)  one at a time, in order; false if there is none left
//   void code(Block&, Coders&)   in parallel
//   bool emit(Block&)            one at a time, in order; false if that was the last
// The failure reported is that of the earliest block, after all before it have been emitted.
template <class Stages>
class BlockRelay {
 public:
  BlockRelay(Stages& stages, const Transfer& transfer) : stages_(stages), transfer_(transfer) {}

  void run() {
    // Most small files have one block, and are done before another thread could wake.
    if (transfer_.input.size().value_or(UINT64_MAX) < engine::kBlockSize) {
      const CoderPool::Lease coders(transfer_.pool);
      if (!relay_one(*coders) || !relay_one(*coders)) return;
    }
    transfer_.pool.run(UINT64_MAX, [this] {
      if (stopped_) return;
      const CoderPool::Lease coders(transfer_.pool);
      while (relay_one(*coders)) {
      }
    });
  }

 private:
  bool relay_one(engine::Coders& coders) {
    typename Stages::Block block;
    uint64_t number = 0;
    std::exception_ptr failure;
    try {
      if (!claim(block, coders, number)) return false;
      stages_.code(block, coders);
    } catch (...) {
      failure = std::current_exception();
    }
    if (!turns_.wait_for(number)) return false;
    try {
      if (failure) std::rethrow_exception(failure);
      if (!stages_.emit(block)) {
        stop();
        return false;
      }
    } catch (...) {
      stop();
      transfer_.input.abandon();
      throw;
    }
    turns_.pass();
    return true;
  }

  bool claim(typename Stages::Block& block, engine::Coders& coders, uint64_t& number) {
    const std::lock_guard lock(claiming_);
    if (exhausted_ || stopped_) return false;
    number = claimed_++;
    exhausted_ = true;  // stays so if the claim throws
    exhausted_ = !stages_.claim(block, coders);
    return !exhausted_;
  }

  void stop() {
    stopped_ = true;
    turns_.abandon();
  }

  Stages& stages_;
  const Transfer& transfer_;
  std::mutex claiming_;
  uint64_t claimed_ = 0;
  bool exhausted_ = false;
  std::atomic<bool> stopped_ = false;
  engine::Turns turns_;
};

}  // namespace hufflane::io
