// Coding piece by piece. _native.pyi says what each call does. An owner lets one thread in at a
// time.
#pragma once

#include <tuple>

#include "bindings/python/native/contexts.h"
#include "engine/frame/frame_parser.h"

namespace hufflane::python {

class Stream {
 public:
  Stream(int64_t threads, const Encoding& encoding);  // an encoder
  explicit Stream(int64_t threads);                   // a decoder

  std::tuple<size_t, size_t, bool> advance(nb::handle data, nb::handle out, int step);
  std::tuple<size_t, nb::object, bool> advance_to_bytes(nb::handle data, uint64_t most, int step);
  void reset() { hfl_reset_stream(context_.get()); }

 private:
  decltype(hfl_compress_stream)* code_;
  ContextLease context_;
};

// Runs ahead of a decoder, which cannot be told to stop at the end of a frame.
class FrameScanner {
 public:
  size_t scan(nb::handle data);

  [[nodiscard]] bool ended() const { return parser_.frames() > 0; }
  [[nodiscard]] uint64_t content_size() const { return content_size_; }

 private:
  engine::FrameParser parser_;
  size_t payload_left_ = 0;
  size_t block_content_ = 0;  // of the block whose payload is left
  uint64_t content_size_ = 0;
  bool damaged_ = false;
};

}  // namespace hufflane::python
