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

hfl_status StreamEncoder::advance(BufferCodec& codec, Batch& batch, StreamCall& call) {
  while (move_bytes(framing_, call.output)) {
    const hfl_status status = batch.drain(call.output);
    if (status != HFL_OK || batch.draining()) return status;
    gather(batch, call);
    if (batch.full() || (call.step != HFL_CONTINUE && !batch.sealed().empty())) {
      encode(codec, batch, call.output);
    } else if (call.step == HFL_FINISH && !ended_) {
      framing_ = index_builder_.end_record();
      ended_ = true;
    } else {
      call.done = true;
      break;
    }
  }
  return HFL_OK;
}

// Until the batch is full or the input is used up.
void StreamEncoder::gather(Batch& batch, StreamCall& call) {
  while (!batch.full()) {
    Slot& slot = batch.open();
    const bool whole = slot.gather(call.input, kBlockSize);
    if (!whole && (call.step == HFL_CONTINUE || slot.source.empty())) return;
    slot.header.offset = gathered_;
    slot.header.content_size = slot.source.size();
    gathered_ += slot.source.size();
    batch.seal();
  }
}

void StreamEncoder::encode(BufferCodec& codec, Batch& batch, MutableBytes output) {
  for (Slot& slot : batch.sealed()) {
    const size_t bound = block_bound(slot.source.size());
    slot.target = bound <= output.size() ? output.data() : slot.result_memory.take(bound).data();
    // Only the first block's place is known beforehand.
    output = {};
  }
  batch.run(codec, [this](Slot& slot, Coders& coders) {
    slot.header = coders.encoder.encode(slot.source, slot.header.offset, settings_, slot.target);
    slot.result = {slot.target, slot.header.record_size()};
    slot.status = HFL_OK;
  });
  for (const Slot& slot : batch.sealed()) index_builder_.add(slot.header);
}

}  // namespace hufflane::engine
