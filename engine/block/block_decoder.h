#pragma once

#include "engine/base/settings.h"
#include "engine/frame/records.h"

namespace hufflane::engine {

// HFL_OK if the frame names no shared table, or names `table`.
[[nodiscard]] hfl_status check_table(const FrameHeader& frame, const SharedTable* table);

// Turns block records into content. One for each thread; it keeps its working memory.
class BlockDecoder {
 public:
  // Verifies the checksum first, then writes header.content_size bytes to `out`.
  [[nodiscard]] hfl_status decode(const BlockHeader& header, Bytes payload,
                                  const SharedTable* table, uint8_t* out);
};

}  // namespace hufflane::engine
