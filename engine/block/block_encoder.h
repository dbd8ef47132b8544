#pragma once

#include "engine/base/settings.h"
#include "engine/frame/records.h"

namespace hufflane::engine {

// The header of a frame written with these settings.
FrameHeader frame_header_for(const Settings& settings);

// Turns content into block records. One for each thread; it keeps its working memory.
class BlockEncoder {
 public:
  // `content` holds 1 to kBlockSize bytes and starts at `offset` of its frame's content. Writes
  // header and payload to `out`, which has room for block_bound(content.size()) bytes.
  BlockHeader encode(Bytes content, uint64_t offset, const Settings& settings, uint8_t* out);
};

}  // namespace hufflane::engine
