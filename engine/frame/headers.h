// The frame header and the block header (docs/format.md, "Frames").
#pragma once

#include <hufflane/hufflane.h>

#include <optional>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

inline constexpr std::array<uint8_t, 4> kMagic = {0x89, 'H', 'F', 'L'};

// The most content in a block. Encoders fill every block but the last, and those before a flush.
inline constexpr size_t kBlockSize = size_t{512} << 10;
// No block header or frame header is longer.
inline constexpr size_t kMaxHeaderSize = 10;
// The first byte of a footer, which no block header starts with.
inline constexpr uint8_t kEndMarker = 0;

constexpr size_t payload_bound(size_t content_size) { return content_size + 1; }
constexpr size_t block_bound(size_t content_size) {
  return kMaxHeaderSize + payload_bound(content_size);
}

struct FrameHeader {
  bool checksum = true;
  std::optional<uint32_t> table_id;
  uint8_t version = 1;

  [[nodiscard]] size_t size() const { return table_id ? 10 : 6; }
  bool operator==(const FrameHeader&) const = default;
};

struct BlockHeader {
  FrameHeader frame;
  uint64_t offset = 0;  // of the block's content within its frame's; not stored
  size_t content_size = 0;
  size_t payload_size = 0;
  uint32_t checksum = 0;  // 0 in a frame without checksums

  // Of the header alone. It does not depend on the payload.
  [[nodiscard]] size_t size() const;
  [[nodiscard]] size_t stored_size() const { return size() + payload_size; }
  bool operator==(const BlockHeader&) const = default;
};

void write_frame_header(const FrameHeader& header, uint8_t* out);
void write_block_header(const BlockHeader& header, uint8_t* out);

// These read the front of `in`. HFL_ERROR_TRUNCATED means that it is valid as far as it goes.
[[nodiscard]] hfl_status read_frame_header(Bytes in, FrameHeader& header);
// The caller sets header.frame and header.offset.
[[nodiscard]] hfl_status read_block_header(Bytes in, BlockHeader& header);

// Seeded with offset and size, so that a block verifies only in its own place.
uint32_t block_checksum(const BlockHeader& header, Bytes payload);

}  // namespace hufflane::engine
