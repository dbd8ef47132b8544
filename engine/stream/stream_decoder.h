#pragma once

#include "engine/frame/frame_parser.h"
#include "engine/stream/slot_queue.h"

namespace hufflane::engine {

// Reads joined frames that arrive in pieces.
class StreamDecoder {
 public:
  void begin(const SharedTable* table);
  [[nodiscard]] hfl_status advance(BlockDriver& driver, SlotQueue& queue, StreamCall& call);

 private:
  hfl_status gather(SlotQueue& queue, Bytes& input);
  void decode(BlockDriver& driver, SlotQueue& queue, MutableBytes output);

  const SharedTable* table_ = nullptr;
  FrameParser parser_;
  std::optional<BlockHeader> block_;  // whose payload is being gathered
  hfl_status damage_ = HFL_OK;        // reported once the blocks before it are out
};

}  // namespace hufflane::engine
