#pragma once

#include "engine/base/settings.h"
#include "engine/frame/records.h"
#include "engine/models/context/context_decoder.h"
#include "engine/models/pairs/pairs_decoder.h"
#include "engine/models/planes/planes_decoder.h"
#include "engine/models/records/records_decoder.h"
#include "engine/parts/parts.h"

namespace hufflane::engine {

// HFL_OK if the frame names no shared table, or names `table`.
[[nodiscard]] hfl_status check_table(const FrameHeader& frame, const SharedTable* table);

// HFL_OK if the frame has no checksums, or the block's is right.
[[nodiscard]] hfl_status check_payload(const BlockHeader& header, Bytes payload);

// Turns block records into content. One for each thread; it keeps its working memory.
class BlockDecoder {
 public:
  // Makes both checks above first, then writes header.content_size bytes to `out`. With data too
  // large for the caches, `upcoming` is a later payload of the same buffer, to be fetched
  // meanwhile.
  [[nodiscard]] hfl_status decode(const BlockHeader& header, Bytes payload,
                                  const SharedTable* table, uint8_t* out, Bytes upcoming = {});

 private:
  bool decode_part(int version, PartKind kind, Bytes body, const SharedTable* table,
                   MutableBytes content, ptrdiff_t read_ahead);

  ListDecoder lists_;
  PlanesDecoder planes_;
  RecordsDecoder records_;
  ContextDecoder context_;
  PairsDecoder pairs_;
};

}  // namespace hufflane::engine
