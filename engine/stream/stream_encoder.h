#pragma once

#include "engine/frame/frame_index_builder.h"
#include "engine/stream/slot_queue.h"

namespace hufflane::engine {

// Writes one frame from content that arrives in pieces.
class StreamEncoder {
 public:
  void begin(const Settings& settings);
  [[nodiscard]] hfl_status advance(BlockDriver& driver, SlotQueue& queue, StreamCall& call);

 private:
  void gather(SlotQueue& queue, StreamCall& call);
  void encode(BlockDriver& driver, SlotQueue& queue, MutableBytes output);

  Settings settings_;
  FrameIndexBuilder index_builder_;
  uint64_t gathered_ = 0;  // content in sealed blocks
  std::array<uint8_t, kMaxHeaderSize> frame_header_{};
  Bytes framing_;  // what is still to be written of the frame header or the footer
  bool ended_ = false;
};

}  // namespace hufflane::engine
