#pragma once

#include <vector>

#include "engine/frame/frame_parser.h"
#include "io/files/input_file.h"
#include "io/pipeline/fault_place.h"

namespace hufflane::io {

// Goes through joined frames front to back, checking all but the payloads.
class BlockReader {
 public:
  explicit BlockReader(InputFile& input) : input_(input) {}

  // Nothing at the proper end of the input. The caller then consumes exactly the payload.
  std::optional<engine::BlockHeader> next_block();

  // Both fail if the input is too short.
  void read(MutableBytes into);
  void skip(size_t size);

  // Of the block returned last.
  [[nodiscard]] const FaultPlace& place() const { return place_; }
  [[nodiscard]] uint64_t position() const { return window_end_ - window_.size(); }
  [[nodiscard]] size_t buffered() const { return window_.size(); }
  [[nodiscard]] const engine::FrameParser& parser() const { return parser_; }

 private:
  bool refill();
  Bytes take(size_t most);
  void require_whole(bool whole) const;

  InputFile& input_;
  engine::FrameParser parser_;
  FaultPlace place_;
  // Holds a small file whole, yet is cheap to fill for the sake of one header.
  std::vector<uint8_t> buffer_ = std::vector<uint8_t>(8192);
  Bytes window_;
  uint64_t window_end_ = 0;
};

}  // namespace hufflane::io
