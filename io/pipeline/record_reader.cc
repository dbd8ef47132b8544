#include "io/pipeline/record_reader.h"

#include <algorithm>

#include "io/system/failure.h"

namespace hufflane::io {

void read_exactly(InputFile& input, uint64_t offset, MutableBytes into) {
  if (input.read(offset, into) != into.size()) require_ok(HFL_ERROR_TRUNCATED, input.name());
}

bool RecordReader::refill() {
  window_ = Bytes(buffer_).first(input_.read_some(window_end_, buffer_));
  window_end_ += window_.size();
  return !window_.empty();
}

Bytes RecordReader::take(size_t most) {
  const Bytes taken = window_.first(std::min(most, window_.size()));
  window_ = window_.subspan(taken.size());
  return taken;
}

std::optional<engine::BlockHeader> RecordReader::next_block() {
  std::optional<engine::BlockHeader> block;
  while (!block && (!window_.empty() || refill())) {
    require_ok(parser_.parse(window_, block), input_.name());
  }
  if (!block) require_ok(parser_.finish(), input_.name());
  return block;
}

void RecordReader::read(MutableBytes into) {
  const Bytes front = take(into.size());
  copy_bytes(front, into.data());
  read_exactly(input_, window_end_, into.subspan(front.size()));
  window_end_ += into.size() - front.size();
}

void RecordReader::skip(size_t size) {
  size -= take(size).size();
  // A jump past the end shows as a missing record.
  if (input_.size()) window_end_ += std::exchange(size, 0);
  while (size != 0) {
    if (!refill()) require_ok(HFL_ERROR_TRUNCATED, input_.name());
    size -= take(size).size();
  }
}

}  // namespace hufflane::io
