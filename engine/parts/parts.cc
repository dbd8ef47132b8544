#include "engine/parts/parts.h"

namespace hufflane::engine {
namespace {

constexpr uint8_t kMorePartsFollow = 0x80;
constexpr size_t kPartSizeWidth = 3;

}  // namespace

std::optional<PartHeader> read_part_header(Bytes front, size_t payload_left, size_t content_left) {
  if (payload_left <= kLastPartHeaderSize) return std::nullopt;
  const uint8_t kind_number = front[0] & (kMorePartsFollow - 1);
  if (kind_number >= kPartRules.size()) return std::nullopt;
  const auto kind = static_cast<PartKind>(kind_number);
  if ((front[0] & kMorePartsFollow) == 0) {
    return PartHeader{kind, kLastPartHeaderSize, payload_left - kLastPartHeaderSize, content_left};
  }
  if (payload_left < kPartHeaderSize) return std::nullopt;
  const size_t content_size = load_le(&front[1], kPartSizeWidth);
  const size_t body_size = load_le(&front[1 + kPartSizeWidth], kPartSizeWidth);
  if (content_size == 0 || content_size >= content_left) return std::nullopt;
  if (body_size == 0 || body_size >= payload_left - kPartHeaderSize) return std::nullopt;
  return PartHeader{kind, kPartHeaderSize, body_size, content_size};
}

void PartWriter::commit(PartKind kind, size_t content_size, size_t body_size) {
  uint8_t* header = &out_[size_];
  header[0] = static_cast<uint8_t>(kind);
  if (content_size != content_left_) {
    header[0] |= kMorePartsFollow;
    store_le(header + 1, content_size, kPartSizeWidth);
    store_le(header + 1 + kPartSizeWidth, body_size, kPartSizeWidth);
  }
  size_ += header_size(content_size) + body_size;
  content_left_ -= content_size;
}

bool PartWriter::add(PartKind kind, size_t content_size, Bytes body) {
  const MutableBytes room = body_room(content_size);
  if (room.size() < body.size()) return false;
  copy_bytes(body, room.data());
  commit(kind, content_size, body.size());
  return true;
}

}  // namespace hufflane::engine
