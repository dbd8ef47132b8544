#include "engine/frame/frame_parser.h"

#include <algorithm>

namespace hufflane::engine {

void FrameParser::reset() {
  state_ = State::kFrameHeader;
  frames_ = 0;
  versions_ = 0;
  frame_begin_ = 0;
  frame_ = {};
  partial_size_ = 0;
}

hfl_status FrameParser::parse(Bytes& input, std::optional<BlockHeader>& block) {
  block.reset();
  hfl_status status = HFL_OK;
  while (status == HFL_OK && !block && !input.empty()) {
    switch (state_) {
      case State::kFrameHeader:
        status = parse_frame_header(input);
        break;
      case State::kUnit:
        status = parse_unit(input, block);
        break;
      case State::kFooter:
        status = parse_footer(input);
        break;
      case State::kPadding:
        if (std::any_of(input.begin(), input.end(), [](uint8_t byte) { return byte != 0; })) {
          return HFL_ERROR_TRAILING_DATA;
        }
        input = input.last(0);
        break;
    }
  }
  // A cut header waits in partial_ for the next piece.
  return status == HFL_ERROR_TRUNCATED ? HFL_OK : status;
}

hfl_status FrameParser::finish() const {
  const bool between_frames = state_ == State::kFrameHeader && frames_ > 0 && partial_size_ == 0;
  return between_frames || state_ == State::kPadding ? HFL_OK : HFL_ERROR_TRUNCATED;
}

template <class Header>
hfl_status FrameParser::read_header(Bytes& input, Header& header,
                                    hfl_status (*read)(Bytes, Header&)) {
  const size_t kept = partial_size_;
  const size_t added = std::min(input.size(), partial_.size() - kept);
  copy_bytes(input.first(added), &partial_[kept]);
  const hfl_status status = read(Bytes(partial_).first(kept + added), header);
  partial_size_ = status == HFL_ERROR_TRUNCATED ? kept + added : 0;
  input = input.subspan(status == HFL_OK ? header.size() - kept : added);
  return status;
}

hfl_status FrameParser::parse_frame_header(Bytes& input) {
  if (frames_ > 0 && partial_size_ == 0 && input[0] == 0) {
    state_ = State::kPadding;
    return HFL_OK;
  }
  const hfl_status status = read_header(input, frame_, read_frame_header);
  if (status == HFL_OK) {
    versions_ |= uint32_t{1} << frame_.version;
    index_builder_.start(frame_);
    state_ = State::kUnit;
  }
  return status == HFL_ERROR_FORMAT && frames_ > 0 ? HFL_ERROR_TRAILING_DATA : status;
}

hfl_status FrameParser::parse_unit(Bytes& input, std::optional<BlockHeader>& block) {
  if (partial_size_ == 0 && input[0] == kEndMarker) {
    expected_ = index_builder_.footer();
    footer_size_ = expected_.size();
    state_ = State::kFooter;
    return HFL_OK;
  }
  BlockHeader header{frame_, index_builder_.next().content_offset};
  const hfl_status status = read_header(input, header, read_block_header);
  if (status == HFL_OK) {
    index_builder_.add(header);
    block = header;
  }
  return status;
}

hfl_status FrameParser::parse_footer(Bytes& input) {
  const size_t size = std::min(input.size(), expected_.size());
  if (std::memcmp(input.data(), expected_.data(), size) != 0) return HFL_ERROR_CORRUPT;
  input = input.subspan(size);
  expected_ = expected_.subspan(size);
  if (expected_.empty()) {
    ++frames_;
    frame_begin_ += index_builder_.next().frame_offset + footer_size_;
    state_ = State::kFrameHeader;
  }
  return HFL_OK;
}

}  // namespace hufflane::engine
