#pragma once

#include "engine/frame/frame_index_builder.h"

namespace hufflane::engine {

// Follows joined frames through input that arrives in pieces of any size. It checks all but the
// payloads, which it never sees, so a caller may skip them or hand them to other threads.
class FrameParser {
 public:
  void reset();

  // Consumes the front of `input` until it is used up or a block header is complete. In that case
  // `block` is set, and the caller takes block->payload_size bytes before it calls again.
  [[nodiscard]] hfl_status parse(Bytes& input, std::optional<BlockHeader>& block);

  // Whether the input may end here.
  [[nodiscard]] hfl_status finish() const;

  // Frames completed so far.
  [[nodiscard]] uint64_t frames() const { return frames_; }
  // Where in the input the header or footer starts that is being read, or is at fault.
  [[nodiscard]] uint64_t unit_offset() const {
    const bool in_frame = state_ == State::kUnit || state_ == State::kFooter;
    return frame_begin_ + (in_frame ? index_builder_.next().frame_offset : 0);
  }
  // Whether a frame of this format version has begun.
  [[nodiscard]] bool has_seen_version(int version) const { return (versions_ >> version & 1) != 0; }
  // Of the frame begun last.
  [[nodiscard]] const FrameHeader& frame_header() const { return frame_; }

 private:
  enum class State { kFrameHeader, kUnit, kFooter, kPadding };

  template <class Header>
  hfl_status read_header(Bytes& input, Header& header, hfl_status (*read)(Bytes, Header&));
  hfl_status parse_frame_header(Bytes& input);
  hfl_status parse_unit(Bytes& input, std::optional<BlockHeader>& block);
  hfl_status parse_footer(Bytes& input);

  State state_ = State::kFrameHeader;
  uint64_t frames_ = 0;
  uint32_t versions_ = 0;  // a bit for each
  uint64_t frame_begin_ = 0;
  size_t footer_size_ = 0;
  FrameHeader frame_;
  FrameIndexBuilder index_builder_;
  Bytes expected_;                                 // the rest of the footer
  std::array<uint8_t, kMaxHeaderSize> partial_{};  // a header that straddles two pieces
  size_t partial_size_ = 0;
};

}  // namespace hufflane::engine
