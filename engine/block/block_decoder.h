#pragma once

#include "engine/base/settings.h"
#include "engine/frame/headers.h"
#include "engine/models/lists/part_decoder.h"

namespace hufflane::engine {

// HFL_OK if the frame names no shared table, or names `table`.
[[nodiscard]] hfl_status check_table(const FrameHeader& frame, const SharedTable* table);

// HFL_OK if the frame has no checksums, or the block's is right.
[[nodiscard]] hfl_status check_payload(const BlockHeader& header, Bytes payload);

// Turns blocks into content. One for each thread; it keeps its working memory.
class BlockDecoder {
 public:
  // Makes both checks above first, then writes header.content_size bytes to `out`. With data too
  // large for the caches, `upcoming` is a later payload of the same buffer, to be fetched
  // meanwhile.
  [[nodiscard]] hfl_status decode(const BlockHeader& header, Bytes payload,
                                  const SharedTable* table, uint8_t* out, Bytes upcoming = {});

 private:
  PartDecoder parts_;
};

}  // namespace hufflane::engine
