// The blocks that a stream has in hand: gathered from its input, coded side by side, then drained
// to its output. Whole blocks are read and written in the caller's buffers where that is possible.
#pragma once

#include <atomic>
#include <vector>

#include "engine/parallel/buffer_codec.h"

namespace hufflane::engine {

// One streaming call. Both spans shrink from the front as they are used.
struct StreamCall {
  Bytes input;
  MutableBytes output;
  hfl_step step;
  bool done = false;
};

// Copies as much as fits, and drops it from the front of both. True if `from` is used up.
bool move_bytes(Bytes& from, MutableBytes& to);

struct Slot {
  // Takes from `input` until the source has `size` bytes, and returns whether it has.
  bool gather(Bytes& input, size_t size);

  Bytes source;
  BlockHeader header;
  uint8_t* target = nullptr;  // in result_memory, or where the caller's output will have got to
  Bytes result;               // what is still to be drained
  hfl_status status = HFL_OK;
  bool borrowed = false;  // whether the source lies in the caller's input
  Buffer source_memory;
  Buffer result_memory;
};

class Batch {
 public:
  void reset(size_t threads);

  // The slot being gathered. Only while the batch is not full.
  Slot& open() { return slots_[sealed_]; }
  void seal() { ++sealed_; }
  [[nodiscard]] std::span<Slot> sealed() { return std::span(slots_).first(sealed_); }
  [[nodiscard]] bool full() const { return sealed_ == capacity_; }

  // Copies what is borrowed, before the caller gets its input back.
  void keep_sources();

  // Calls code(slot, coders) for each sealed slot, in parallel. It sets result and status.
  template <class Code>
  void run(BufferCodec& codec, const Code& code) {
    std::atomic<size_t> next = 0;
    codec.run(useful_threads(), [&](Coders& coders) {
      for (size_t i = next++; i < sealed_; i = next++) code(slots_[i], coders);
    });
    draining_ = true;
  }

  // Moves results to `output` in order, up to the first slot that failed, whose status it returns.
  [[nodiscard]] hfl_status drain(MutableBytes& output);
  // Whether results are still waiting. Until they are gone nothing can be gathered.
  [[nodiscard]] bool draining() const { return draining_; }

 private:
  size_t useful_threads();

  std::vector<Slot> slots_;
  size_t capacity_ = 0;
  size_t sealed_ = 0;
  size_t drained_ = 0;
  bool draining_ = false;
};

}  // namespace hufflane::engine
