#include "engine/stream/stream_decoder.h"

namespace hufflane::engine {

void StreamDecoder::begin(const SharedTable* table) {
  table_ = table;
  parser_.reset();
  block_.reset();
  damage_ = HFL_OK;
}

hfl_status StreamDecoder::advance(BlockDriver& driver, SlotQueue& queue, StreamCall& call) {
  for (;;) {
    const hfl_status status = queue.drain(call.output);
    if (status != HFL_OK || queue.draining()) return status;
    if (damage_ == HFL_OK) damage_ = gather(queue, call.input);
    const bool may_wait = call.step == HFL_CONTINUE && damage_ == HFL_OK && !queue.full();
    if (may_wait || queue.sealed().empty()) break;
    decode(driver, queue, call.output);
  }
  if (damage_ != HFL_OK) return damage_;
  call.done = true;
  // Within a payload the parser is within a frame, so it reports that cut too.
  return call.step == HFL_FINISH ? parser_.finish() : HFL_OK;
}

// Until the queue is full or the input is used up.
hfl_status StreamDecoder::gather(SlotQueue& queue, Bytes& input) {
  while (!queue.full() && !input.empty()) {
    if (!block_) {
      const hfl_status status = parser_.parse(input, block_);
      if (status != HFL_OK) return status;
    } else if (queue.open().gather(input, block_->payload_size)) {
      queue.open().header = *block_;
      queue.seal();
      block_.reset();
    }
  }
  return HFL_OK;
}

void StreamDecoder::decode(BlockDriver& driver, SlotQueue& queue, MutableBytes output) {
  for (Slot& slot : queue.sealed()) {
    const size_t size = slot.header.content_size;
    const bool fits = size <= output.size();
    slot.target = fits ? output.data() : slot.result_memory.take(size).data();
    output = fits ? output.subspan(size) : MutableBytes();
  }
  queue.run(driver, [this](Slot& slot, Coders& coders) {
    slot.status = coders.decoder.decode(slot.header, slot.source, table_, slot.target);
    slot.result = {slot.target, slot.header.content_size};
  });
}

}  // namespace hufflane::engine
