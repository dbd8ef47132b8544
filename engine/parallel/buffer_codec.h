#pragma once

#include "engine/code/global_code.h"
#include "engine/frame/frame_parser.h"
#include "engine/parallel/block_driver.h"

namespace hufflane::engine {

// Compresses and decompresses whole buffers, their blocks in parallel.
class BufferCodec {
 public:
  [[nodiscard]] hfl_status compress(Bytes content, const Settings& settings, MutableBytes out,
                                    size_t& written);
  [[nodiscard]] hfl_status decompress(Bytes frames, const SharedTable* table, MutableBytes out,
                                      size_t& written);

  BlockDriver& driver() { return driver_; }
  Workers& workers() { return driver_.workers(); }

 private:
  BlockDriver driver_;
  GlobalCodeBuilder global_code_;
  FrameIndexBuilder index_builder_;
  FrameParser parser_;
};

}  // namespace hufflane::engine
