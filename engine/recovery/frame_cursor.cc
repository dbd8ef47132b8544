#include "engine/recovery/frame_cursor.h"

#include "engine/block/block_decoder.h"

namespace hufflane::engine {

hfl_status FrameCursor::step(ScanWindow& window, std::optional<BlockHeader>& block) {
  block.reset();
  const Bytes front = window.view(at, kMaxHeaderSize);
  if (!in_frame) {
    FrameHeader header;
    const hfl_status status = read_frame_header(front, header);
    if (status == HFL_OK) *this = {at + header.size(), true, header, at, 0};
    return status == HFL_ERROR_FORMAT && at != 0 ? HFL_ERROR_TRAILING_DATA : status;
  }
  if (!front.empty() && front[0] == kEndMarker) {
    const auto end = read_end_record(window.view(at, kEndRecordView), at - frame_begin);
    if (!end || end->content_size() != content_offset || end->frame_offset() != at - frame_begin) {
      return HFL_ERROR_CORRUPT;
    }
    at += end->size;
    in_frame = false;
    return HFL_OK;
  }
  BlockHeader header{frame, content_offset};
  if (const hfl_status status = read_block_header(front, header); status != HFL_OK) return status;
  const Bytes payload = window.view(at + header.size(), header.payload_size);
  if (payload.size() < header.payload_size) return HFL_ERROR_TRUNCATED;
  if (const hfl_status status = check_payload(header, payload); status != HFL_OK) return status;
  at += header.record_size();
  content_offset += header.content_size;
  block = header;
  return HFL_OK;
}

std::optional<BlockHeader> FrameCursor::block_header(ScanWindow& window) const {
  BlockHeader header{frame, content_offset};
  const bool valid = read_block_header(window.view(at, kMaxHeaderSize), header) == HFL_OK;
  return valid ? std::optional(header) : std::nullopt;
}

}  // namespace hufflane::engine
