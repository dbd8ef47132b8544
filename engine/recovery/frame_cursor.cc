#include "engine/recovery/frame_cursor.h"

#include <algorithm>

#include "engine/block/block_decoder.h"

namespace hufflane::engine {

FrameCursor FrameCursor::without_header(uint64_t begin) {
  // The newest version has all that older ones have.
  return {begin, true, {true, std::nullopt, kNewestFormatVersion}, true, begin, 0};
}

hfl_status FrameCursor::enter_frame(ScanWindow& window) {
  FrameHeader header;
  const hfl_status status = read_frame_header(window.view(at, kMaxHeaderSize), header);
  if (status == HFL_OK) *this = {at + header.size(), true, header, false, at, 0};
  return status == HFL_ERROR_FORMAT && at != 0 ? HFL_ERROR_TRAILING_DATA : status;
}

hfl_status FrameCursor::read_block(ScanWindow& window, BlockHeader& header) const {
  header = {frame, content_offset};
  const hfl_status status = read_block_header(window.view(at, kMaxHeaderSize), header);
  if (status != HFL_OK) return status;
  const Bytes payload = window.view(at + header.size(), header.payload_size);
  return payload.size() < header.payload_size ? HFL_ERROR_TRUNCATED
                                              : check_payload(header, payload);
}

std::optional<Footer> FrameCursor::read_end(ScanWindow& window) const {
  return recognise_end(window.view(at, kFooterView), place());
}

// The upper half of the flags repeats the version, less 1, which damage would hardly keep so.
bool names_newer_version(Bytes header) {
  const size_t at = kMagic.size();
  return header.size() > at + 1 && std::equal(kMagic.begin(), kMagic.end(), header.begin()) &&
         header[at] > kNewestFormatVersion && header[at + 1] >> 4 == header[at] - 1;
}

}  // namespace hufflane::engine
