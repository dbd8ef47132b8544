#include "io/pipeline/block_reader.h"

#include <algorithm>

namespace hufflane::io {

bool BlockReader::refill() {
  window_ = Bytes(buffer_).first(input_.read_some(window_end_, buffer_));
  window_end_ += window_.size();
  return !window_.empty();
}

Bytes BlockReader::take(size_t most) {
  const Bytes taken = window_.first(std::min(most, window_.size()));
  window_ = window_.subspan(taken.size());
  return taken;
}

void BlockReader::require_whole(bool whole) const {
  if (whole) return;
  require_ok(HFL_ERROR_TRUNCATED, input_.name(),
             {place_.file_offset, place_.content_offset, std::nullopt});
}

std::optional<engine::BlockHeader> BlockReader::next_block() {
  std::optional<engine::BlockHeader> block;
  hfl_status status = HFL_OK;
  while (status == HFL_OK && !block && (!window_.empty() || refill())) {
    status = parser_.parse(window_, block);
  }
  if (status == HFL_OK && !block) status = parser_.finish();
  const uint64_t content_offset = place_.content_offset + place_.content_size.value_or(0);
  require_ok(status, input_.name(), {parser_.unit_offset(), content_offset, std::nullopt});
  if (block) place_ = {position() - block->size(), content_offset, block->content_size};
  return block;
}

void BlockReader::read(MutableBytes into) {
  const Bytes front = take(into.size());
  copy_bytes(front, into.data());
  const MutableBytes rest = into.subspan(front.size());
  require_whole(input_.read(window_end_, rest) == rest.size());
  window_end_ += rest.size();
}

void BlockReader::skip(size_t size) {
  size -= take(size).size();
  // Only standard input is read beyond the size that it had.
  if (window_end_ + size <= input_.size().value_or(0)) window_end_ += std::exchange(size, 0);
  while (size != 0) {
    require_whole(refill());
    size -= take(size).size();
  }
}

}  // namespace hufflane::io
