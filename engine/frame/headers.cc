#include "engine/frame/headers.h"

#include <algorithm>

#include "engine/base/settings.h"
#include "simd/checksum/checksum.h"
#include "simd/ops/varint.h"

namespace hufflane::engine {
namespace {

// Exactly one of the first two is set, so that no single flipped bit turns verification off.
constexpr uint8_t kWithChecksums = 1;
constexpr uint8_t kWithoutChecksums = 2;
constexpr uint8_t kNamesTable = 4;
// The upper bits repeat the version, less 1, so that no one damaged byte changes it.
constexpr int kVersionShift = 4;

constexpr size_t kVersionAt = kMagic.size();
constexpr size_t kFlagsAt = kVersionAt + 1;
constexpr size_t kTableIdAt = kFlagsAt + 1;

}  // namespace

size_t BlockHeader::size() const {
  return 2 * varint_size(content_size) + (frame.checksum ? sizeof checksum : 0);
}

void write_frame_header(const FrameHeader& header, uint8_t* out) {
  copy_bytes(kMagic, out);
  out[kVersionAt] = header.version;
  out[kFlagsAt] = header.checksum ? kWithChecksums : kWithoutChecksums;
  out[kFlagsAt] |= static_cast<uint8_t>((header.version - 1) << kVersionShift);
  if (header.table_id) {
    out[kFlagsAt] |= kNamesTable;
    store_le(out + kTableIdAt, *header.table_id);
  }
}

hfl_status read_frame_header(Bytes in, FrameHeader& header) {
  const Bytes magic = in.first(std::min(in.size(), kMagic.size()));
  if (!std::equal(magic.begin(), magic.end(), kMagic.begin())) return HFL_ERROR_FORMAT;
  if (in.size() <= kVersionAt) return HFL_ERROR_TRUNCATED;
  if (in[kVersionAt] == 0 || in[kVersionAt] > kNewestFormatVersion) return HFL_ERROR_VERSION;
  if (in.size() <= kFlagsAt) return HFL_ERROR_TRUNCATED;
  const uint8_t version = in[kVersionAt];
  if (in[kFlagsAt] >> kVersionShift != version - 1) {
    return version == 1 ? HFL_ERROR_CORRUPT : HFL_ERROR_VERSION;
  }
  const int checksum_flags = in[kFlagsAt] % (1 << kVersionShift) & ~kNamesTable;
  if (checksum_flags != kWithChecksums && checksum_flags != kWithoutChecksums) {
    return HFL_ERROR_CORRUPT;
  }
  header = {checksum_flags == kWithChecksums, std::nullopt, version};
  if ((in[kFlagsAt] & kNamesTable) != 0) {
    if (in.size() < kTableIdAt + sizeof(uint32_t)) return HFL_ERROR_TRUNCATED;
    header.table_id = load_le<uint32_t>(&in[kTableIdAt]);
  }
  return HFL_OK;
}

void write_block_header(const BlockHeader& header, uint8_t* out) {
  const size_t width = varint_size(header.content_size);
  store_le(write_varint(out, header.content_size), header.payload_size, width);
  if (header.frame.checksum) store_le(out + 2 * width, header.checksum);
}

hfl_status read_block_header(Bytes in, BlockHeader& header) {
  size_t width = 0;
  header.content_size = 0;
  do {
    if (width == varint_size(kBlockSize)) return HFL_ERROR_CORRUPT;
    if (width == in.size()) return HFL_ERROR_TRUNCATED;
    header.content_size |= size_t{in[width] & 0x7FU} << (7 * width);
  } while (in[width++] >= 0x80);
  if (in[width - 1] == 0 || header.content_size > kBlockSize) return HFL_ERROR_CORRUPT;

  if (in.size() < header.size()) return HFL_ERROR_TRUNCATED;
  header.payload_size = load_le(&in[width], width);
  if (header.payload_size < 2 || header.payload_size > payload_bound(header.content_size)) {
    return HFL_ERROR_CORRUPT;
  }
  header.checksum = header.frame.checksum ? load_le<uint32_t>(&in[2 * width]) : 0;
  return HFL_OK;
}

uint32_t block_checksum(const BlockHeader& header, Bytes payload) {
  static_assert(kBlockSize < 1 << 20);
  const uint64_t seed = std::rotl(header.offset, 20) ^ header.content_size;
  return static_cast<uint32_t>(simd::hash_bytes(payload, seed));
}

}  // namespace hufflane::engine
