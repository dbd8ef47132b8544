#include "engine/stream/slot_queue.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// The largest source: a block's content, or its payload.
constexpr size_t kSourceRoom = payload_bound(kBlockSize);

}  // namespace

bool move_bytes(Bytes& from, MutableBytes& to) {
  const size_t size = std::min(from.size(), to.size());
  if (from.data() != to.data()) copy_bytes(from.first(size), to.data());
  from = from.subspan(size);
  to = to.subspan(size);
  return from.empty();
}

bool Slot::gather(Bytes& input, size_t size) {
  const Bytes piece = input.first(std::min(input.size(), size - source.size()));
  if (source.empty()) {
    source = piece;
    borrowed = !piece.empty();
  } else {
    // A source that spans two calls was kept at the end of the first.
    const MutableBytes memory = source_memory.take(kSourceRoom);
    copy_bytes(piece, &memory[source.size()]);
    source = memory.first(source.size() + piece.size());
  }
  input = input.subspan(piece.size());
  return source.size() == size;
}

void SlotQueue::reset(size_t threads) {
  // Two blocks a thread even out their different costs.
  capacity_ = threads == 1 ? 1 : 2 * threads;
  if (slots_.size() < capacity_) slots_.resize(capacity_);
  for (Slot& slot : slots_) {
    slot.source = {};
    slot.borrowed = false;
  }
  sealed_ = 0;
  drained_ = 0;
  draining_ = false;
}

void SlotQueue::keep_sources() {
  for (Slot& slot : std::span(slots_).first(std::min(sealed_ + 1, capacity_))) {
    if (!slot.borrowed) continue;
    slot.borrowed = false;
    // Once coded, a source is not needed again.
    if (draining_ && &slot < slots_.data() + sealed_) continue;
    const MutableBytes memory = slot.source_memory.take(kSourceRoom);
    copy_bytes(slot.source, memory.data());
    slot.source = memory.first(slot.source.size());
  }
}

hfl_status SlotQueue::drain(MutableBytes& output) {
  if (!draining_) return HFL_OK;
  for (; drained_ < sealed_; ++drained_) {
    Slot& slot = slots_[drained_];
    if (slot.status != HFL_OK) return slot.status;
    if (!move_bytes(slot.result, output)) return HFL_OK;
    slot.source = {};
    slot.borrowed = false;
  }
  // A flush can leave a block half gathered.
  if (!full() && !open().source.empty()) std::swap(slots_.front(), open());
  sealed_ = 0;
  drained_ = 0;
  draining_ = false;
  return HFL_OK;
}

// Waking a thread costs more than coding a few small blocks.
size_t SlotQueue::useful_threads() {
  constexpr size_t kBytesWorthAThread = size_t{128} << 10;
  size_t content = 0;
  for (const Slot& slot : sealed()) content += slot.header.content_size;
  return std::min(sealed_, divide_up(content, kBytesWorthAThread));
}

}  // namespace hufflane::engine
