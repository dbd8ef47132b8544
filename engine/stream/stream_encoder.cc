#include "engine/stream/stream_encoder.h"

namespace hufflane::engine {

void StreamEncoder::begin(const Settings& settings) {
  settings_ = settings;
  const FrameHeader header = frame_header_for(settings);
  write_frame_header(header, frame_header_.data());
  framing_ = Bytes(frame_header_).first(header.size());
  index_builder_.start(header);
  gathered_ = 0;
  ended_ = false;
}

hfl_status StreamEncoder::advance(BlockDriver& driver, SlotQueue& queue, StreamCall& call) {
  while (move_bytes(framing_, call.output)) {
    const hfl_status status = queue.drain(call.output);
    if (status != HFL_OK || queue.draining()) return status;
    gather(queue, call);
    if (queue.full() || (call.step != HFL_CONTINUE && !queue.sealed().empty())) {
      encode(driver, queue, call.output);
    } else if (call.step == HFL_FINISH && !ended_) {
      framing_ = index_builder_.footer();
      ended_ = true;
    } else {
      call.done = true;
      break;
    }
  }
  return HFL_OK;
}

// Until the queue is full or the input is used up.
void StreamEncoder::gather(SlotQueue& queue, StreamCall& call) {
  while (!queue.full()) {
    Slot& slot = queue.open();
    const bool whole = slot.gather(call.input, kBlockSize);
    if (!whole && (call.step == HFL_CONTINUE || slot.source.empty())) return;
    slot.header.offset = gathered_;
    slot.header.content_size = slot.source.size();
    gathered_ += slot.source.size();
    queue.seal();
  }
}

void StreamEncoder::encode(BlockDriver& driver, SlotQueue& queue, MutableBytes output) {
  for (Slot& slot : queue.sealed()) {
    const size_t bound = block_bound(slot.source.size());
    slot.target = bound <= output.size() ? output.data() : slot.result_memory.take(bound).data();
    // Only the first block's place is known beforehand.
    output = {};
  }
  queue.run(driver, [this](Slot& slot, Coders& coders) {
    slot.header = coders.encoder.encode(slot.source, slot.header.offset, settings_, slot.target);
    slot.result = {slot.target, slot.header.stored_size()};
    slot.status = HFL_OK;
  });
  for (const Slot& slot : queue.sealed()) index_builder_.add(slot.header);
}

}  // namespace hufflane::engine
