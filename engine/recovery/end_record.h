// Reads an end record by itself (docs/format.md, "End record"), for when the blocks before it
// cannot say what it should be.
#pragma once

#include <optional>
#include <vector>

#include "engine/frame/frame_index_builder.h"
#include "engine/frame/varint.h"

namespace hufflane::engine {

// The longest end record, and enough to see what follows it.
inline constexpr size_t kEndRecordView = 1 + 2 * kMaxVarintSize +
                                         kMaxIndexEntries * sizeof(IndexEntry) + kIndexFooterSize +
                                         kMagic.size();

struct EndRecord {
  // The index's entries. The last is the record's own, which is there even without an index.
  std::vector<IndexEntry> entries;
  size_t size = 0;

  [[nodiscard]] uint64_t content_size() const { return entries.back().content_offset; }
  [[nodiscard]] uint64_t frame_offset() const { return entries.back().frame_offset; }
  // An index that has been thinned out is at least half full.
  [[nodiscard]] bool names_every_block() const { return entries.size() < kMaxIndexEntries / 2; }
};

// `in` has kEndRecordView bytes or more, unless the input ends sooner. A record with an index has a
// checksum, and is recognised anywhere. One without is too short for that, so it must agree with
// `frame_offset`, its distance from the start of the frame, and be followed by a frame or nothing.
std::optional<EndRecord> read_end_record(Bytes in, uint64_t frame_offset);

}  // namespace hufflane::engine
