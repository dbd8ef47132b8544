#include "bindings/python/native/streams.h"

#include <algorithm>

#include "bindings/python/native/signals.h"
#include "bindings/python/native/view.h"

namespace hufflane::python {

Stream::Stream(int64_t threads, const Encoding& encoding)
    : code_(hfl_compress_stream), context_(threads) {
  context_.set_encoding(encoding);
}

Stream::Stream(int64_t threads) : code_(hfl_decompress_stream), context_(threads) {}

std::tuple<size_t, size_t, bool> Stream::advance(nb::handle data, nb::handle out, int step) {
  const View source(data, Access::kRead);
  const View target(out, Access::kWrite);
  hfl_input input{source.bytes().data(), source.size(), 0};
  hfl_output output{target.bytes().data(), target.size(), 0};
  int done = 0;
  const hfl_status status = unlocked(
      [&] { return code_(context_.get(), &input, &output, static_cast<hfl_step>(step), &done); });
  // What came before a fault is good, and the next call repeats the status.
  if (output.position == 0) check(status);
  return {input.position, output.position, done != 0};
}

std::tuple<size_t, nb::object, bool> Stream::advance_to_bytes(nb::handle data, uint64_t most,
                                                              int step) {
  // The room that the stream gets between two looks at the signals.
  constexpr size_t kSlice = size_t{64} << 20;
  const View source(data, Access::kRead);
  NewBytes bytes(most);
  hfl_input input{source.bytes().data(), source.size(), 0};
  hfl_output output{bytes.data(), 0, 0};
  int done = 0;
  SignalWatch signals;
  signals.run_polling([&] {
    hfl_status status = HFL_OK;
    do {
      output.size = std::min<uint64_t>(most, output.size + kSlice);
      status = code_(context_.get(), &input, &output, static_cast<hfl_step>(step), &done);
    } while (status == HFL_OK && done == 0 && output.size < most && !signals.interrupted());
    return status;
  });
  return {input.position, bytes.finish(output.position), done != 0};
}

size_t FrameScanner::scan(nb::handle data) {
  const View source(data, Access::kRead);
  Bytes rest = source.bytes();
  const Unlocked unlocked;
  while (!rest.empty() && !ended() && !damaged_) {
    if (payload_left_ > 0) {
      const size_t skipped = std::min(payload_left_, rest.size());
      rest = rest.subspan(skipped);
      payload_left_ -= skipped;
      if (payload_left_ == 0) content_size_ += block_content_;
      continue;
    }
    // Given more than a byte, the parser would go on into the next frame.
    Bytes byte = rest.first(1);
    std::optional<engine::BlockHeader> block;
    damaged_ = parser_.parse(byte, block) != HFL_OK;
    rest = rest.subspan(1);
    if (block) {
      payload_left_ = block->payload_size;
      block_content_ = block->content_size;
    }
  }
  // The decoder reports the damage when it gets there.
  return source.size() - (damaged_ ? 0 : rest.size());
}

}  // namespace hufflane::python
