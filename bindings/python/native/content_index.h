// Random access to compressed data that Python fetches piece by piece. _native.pyi says what each
// call does.
#pragma once

#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "bindings/python/native/interpreter.h"
#include "engine/range/frame_finder.h"

namespace hufflane::python {

// A block, with its places among all the frames.
struct PlacedBlock {
  engine::BlockHeader header;
  uint64_t content_offset;
  uint64_t payload_offset;

  [[nodiscard]] uint64_t content_end() const { return content_offset + header.content_size; }
};

// The blocks between two neighbouring entries of a frame's index. There is one, unless the frame
// has over 2048.
struct Stretch {
  engine::FrameHeader frame;
  uint64_t frame_begin;
  engine::IndexEntry from;  // within the frame
  engine::IndexEntry to;
  uint64_t content_offset = 0;  // among all the frames
  uint64_t frame_end = 0;       // only in the last stretch of a frame that has several

  [[nodiscard]] uint64_t content_size() const { return to.content_offset - from.content_offset; }
  [[nodiscard]] uint64_t content_end() const { return content_offset + content_size(); }
  [[nodiscard]] uint64_t source_offset() const { return frame_begin + from.frame_offset; }
  [[nodiscard]] uint64_t source_end() const { return frame_begin + to.frame_offset; }
};

// Any number of threads may share one.
class ContentIndex {
 public:
  ContentIndex(nb::handle fetch, uint64_t source_size);

  [[nodiscard]] uint64_t size() const { return size_; }

  std::tuple<size_t, uint64_t, nb::object> decode(nb::handle fetch, uint64_t start, nb::handle out,
                                                  int64_t threads);

 private:
  using Blocks = std::vector<PlacedBlock>;

  uint64_t source_size_;
  uint64_t size_ = 0;
  std::vector<Stretch> stretches_;  // in order, and none empty
  // Those of the stretch that was last read in part. Replaced under the interpreter lock.
  std::shared_ptr<const Blocks> kept_blocks_;
};

}  // namespace hufflane::python
