// Reads a footer (docs/format.md, "Footer") when damage keeps the blocks before it from
// saying what it should be, or has touched the footer itself.
#pragma once

#include <optional>
#include <vector>

#include "engine/frame/frame_index_builder.h"
#include "simd/ops/varint.h"

namespace hufflane::engine {

// The longest footer, and enough to see what follows it.
inline constexpr size_t kFooterView = 1 + 2 * kMaxVarintSize +
                                      kMaxIndexEntries * sizeof(IndexEntry) + kIndexFooterSize +
                                      kMagic.size();

// A frame's first block has no entry in the index. It follows a header of one of these sizes.
inline constexpr std::array<size_t, 2> kFrameHeaderSizes = {6, kMaxHeaderSize};

struct Footer {
  // The index's entries. The last is the footer's own, which is there even without an index.
  std::vector<IndexEntry> entries;
  std::optional<uint32_t> digest;  // if there is an index, and its check is right
  size_t size = 0;                 // when it was whole
  bool intact = false;

  [[nodiscard]] uint64_t content_size() const { return entries.back().content_offset; }
  [[nodiscard]] uint64_t frame_offset() const { return entries.back().frame_offset; }
  // An index that has been thinned out is at least half full.
  [[nodiscard]] bool names_every_block() const {
    return digest && entries.size() < kMaxIndexEntries / 2;
  }
  // The first entry that is not before that byte of the frame, or else the last.
  [[nodiscard]] const IndexEntry& entry_from(uint64_t frame_offset) const;
  // Whether the footer knows of a block, or of the end, at that place.
  [[nodiscard]] bool names(IndexEntry place) const;
};

// In all of these, `in` has kFooterView bytes or more unless the input ends sooner, and `place`
// is where the frame's blocks end.

// An index has a checksum, so its footer is recognised anywhere.
std::optional<Footer> read_indexed_end(Bytes in);

// The footer of a single block is too short for that. It must agree with `frame_offset`, its
// distance from the start of the frame, and be followed by a frame, zeros or nothing.
std::optional<Footer> read_plain_end(Bytes in, uint64_t frame_offset);

// The footer that belongs at `place`, even if a part of it is damaged: its total, its last entry,
// and its count and trailer each follow from the place, and two of the three suffice.
std::optional<Footer> recognise_end(Bytes in, IndexEntry place);

// Whether `in` begins with the marker and the total, which is not 0.
bool opens_footer(Bytes in, uint64_t total);

size_t footer_size(uint64_t blocks, IndexEntry place);

}  // namespace hufflane::engine
