// The blocks that a stream has in hand: gathered from its input, coded side by side, then drained
// to its output. Whole blocks are read and written in the caller's buffers where that is possible.
#pragma once

#include <vector>

#include "engine/parallel/block_driver.h"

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

// Never stops at a failure: that stays in its slot, until the blocks before it have been drained.
template <class Code>
struct SlotStages : BlockStages {
  struct Block {
    Slot* slot = nullptr;
  };

  [[nodiscard]] uint64_t blocks_left() const { return useful_threads; }

  Stop claim(Block& block, BlockBuffers& /*buffers*/) {
    if (slots.empty()) return HFL_OK;
    block.slot = slots.data();
    slots = slots.subspan(1);
    return kGoOn;
  }

  Stop code(Block& block, BlockBuffers& /*buffers*/, Coders& coders) const {
    code_slot(*block.slot, coders);
    return kGoOn;
  }

  std::span<Slot> slots;
  size_t useful_threads;
  const Code& code_slot;
};

class SlotQueue {
 public:
  void reset(size_t threads);

  // The slot being gathered. Only while the queue is not full.
  Slot& open() { return slots_[sealed_]; }
  void seal() { ++sealed_; }
  [[nodiscard]] std::span<Slot> sealed() { return std::span(slots_).first(sealed_); }
  [[nodiscard]] bool full() const { return sealed_ == capacity_; }

  // Copies what is borrowed, before the caller gets its input back.
  void keep_sources();

  // Calls code(slot, coders) for each sealed slot, in parallel. It sets result and status.
  template <class Code>
  void run(BlockDriver& driver, const Code& code) {
    SlotStages<Code> stages{{}, sealed(), useful_threads(), code};
    static_cast<void>(driver.run(stages));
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
