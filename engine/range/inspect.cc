#include "engine/range/inspect.h"

#include <algorithm>

#include "engine/frame/frame_parser.h"

namespace hufflane::engine {

hfl_status inspect_frames(Source& source, hfl_info& info) {
  info = {};
  FrameParser parser;
  std::array<uint8_t, 512> window;
  for (uint64_t at = 0; at < source.size();) {
    const size_t size = std::min<uint64_t>(window.size(), source.size() - at);
    hfl_status status = source.read(at, MutableBytes(window).first(size));
    Bytes input = Bytes(window).first(size);
    std::optional<BlockHeader> block;
    if (status == HFL_OK) status = parser.parse(input, block);
    if (status != HFL_OK) return status;
    at += size - input.size();
    info.frames = parser.frames();
    if (!block) continue;

    if (block->frame.table_id && info.needs_table == 0) {
      info.needs_table = 1;
      info.table_id = *block->frame.table_id;
    }
    if (block->payload_size > source.size() - at) return HFL_ERROR_TRUNCATED;
    at += block->payload_size;
    info.content_size += block->content_size;
  }
  return parser.finish();
}

}  // namespace hufflane::engine
