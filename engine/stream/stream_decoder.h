#pragma once

#include "engine/stream/batch.h"

namespace hufflane::engine {

// Reads joined frames that arrive in pieces.
class StreamDecoder {
 public:
  void begin(const SharedTable* table);
  [[nodiscard]] hfl_status advance(BufferCodec& codec, Batch& batch, StreamCall& call);

 private:
  hfl_status gather(Batch& batch, Bytes& input);
  void decode(BufferCodec& codec, Batch& batch, MutableBytes output);

  const SharedTable* table_ = nullptr;
  FrameParser parser_;
  std::optional<BlockHeader> block_;  // whose payload is being gathered
  hfl_status damage_ = HFL_OK;        // reported once the blocks before it are out
};

}  // namespace hufflane::engine
