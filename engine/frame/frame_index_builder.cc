#include "engine/frame/frame_index_builder.h"

#include <algorithm>

#include "simd/checksum/checksum.h"
#include "simd/ops/varint.h"

namespace hufflane::engine {

size_t footer_bound(uint64_t blocks) {
  const size_t index = std::min<uint64_t>(blocks, kMaxIndexEntries) * sizeof(IndexEntry);
  return sizeof kEndMarker + 2 * kMaxVarintSize + (blocks > 1 ? index + kIndexFooterSize : 0);
}

void FrameIndexBuilder::start(const FrameHeader& header) {
  next_ = {0, header.size()};
  blocks_ = 0;
  stride_ = 1;
  digest_ = 0;
  entries_.clear();
}

void FrameIndexBuilder::add(const BlockHeader& block) {
  if (blocks_ != 0 && blocks_ % stride_ == 0) {
    entries_.push_back(next_);
    // The footer's own entry needs the last place.
    if (entries_.size() == kMaxIndexEntries) {
      for (size_t i = 0; i < kMaxIndexEntries / 2; ++i) entries_[i] = entries_[2 * i + 1];
      entries_.resize(kMaxIndexEntries / 2);
      stride_ *= 2;
    }
  }
  ++blocks_;
  digest_ += block.checksum;
  next_.content_offset += block.content_size;
  next_.frame_offset += block.stored_size();
}

Bytes FrameIndexBuilder::footer() {
  uint8_t* const begin = unit_.take(footer_bound(blocks_)).data();
  *begin = kEndMarker;
  uint8_t* out = write_varint(begin + 1, next_.content_offset);
  const auto put = [&out](auto value) {
    store_le(out, value);
    out += sizeof value;
  };

  const bool indexed = blocks_ > 1;
  if (indexed) {
    const uint8_t* const index = out;
    for (const IndexEntry& entry : entries_) put(entry);
    put(next_);
    put(digest_);
    put(static_cast<uint32_t>(entries_.size() + 1));
    put(static_cast<uint32_t>(simd::hash_bytes({index, out}, 0)));
  }

  // Read from the back. Its last byte is never 0, which sets it apart from padding.
  uint8_t* const trailer = out;
  const uint64_t frame_size = next_.frame_offset + static_cast<uint64_t>(trailer - begin);
  out = write_varint(trailer, 2 * frame_size + (indexed ? 1 : 0));
  std::reverse(trailer, out);
  return {begin, out};
}

}  // namespace hufflane::engine
