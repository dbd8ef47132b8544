// Reads ranges of the frames in a buffer. Small reads often follow one another, so the list of
// frames and the last block are kept from call to call. The caller may have changed the buffer
// meanwhile, so each is used again only if all the bytes that it was made from are still the same.
// A call therefore gives what a new reader would, errors included.
#pragma once

#include "engine/parallel/block_driver.h"
#include "engine/range/range_cursor.h"
#include "engine/range/read_log.h"

namespace hufflane::engine {

// A decoded block, with a copy of its header and payload.
class KeptBlock {
 public:
  [[nodiscard]] bool matches(const BlockHeader& header, Bytes payload,
                             const SharedTable* table) const;
  // Decodes a block in place of the one kept. After a failure none is kept.
  [[nodiscard]] hfl_status replace(const BlockHeader& header, Bytes payload,
                                   const SharedTable* table, BlockDecoder& decoder);
  [[nodiscard]] Bytes content() const { return content_; }

 private:
  std::optional<BlockHeader> header_;
  Buffer memory_;
  MutableBytes content_;
  MutableBytes payload_;
};

class RangeReader {
 public:
  // As hfl_decompress_range describes. Sets `written` only on success.
  [[nodiscard]] hfl_status read(Bytes frames, const SharedTable* table, uint64_t start,
                                MutableBytes out, BlockDriver& driver, size_t& written);

 private:
  RangeCursor cursor_;
  ReadLog listed_from_;  // what the cursor read to list the frames
  KeptBlock last_block_;
};

}  // namespace hufflane::engine
