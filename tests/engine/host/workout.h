#pragma once

#include "tests/engine/api/calls.h"

namespace hufflane::test {

// Every call of a context, on buffers made beforehand, so that only the library allocates.
class Workout {
 public:
  explicit Workout(Data content)
      : content_(std::move(content)),
        frame_(compress_bound(content_.size())),
        restored_(content_.size()) {}

  // The first status other than HFL_OK. HFL_ERROR_CORRUPT also stands for wrong bytes.
  hfl_status run(Context& context) {
    context.reset_stream();
    const Result<size_t> size = context.compress(content_, frame_);
    if (!size) return size.status();
    const Bytes frame = Bytes(frame_).first(size.value());
    hfl_status status = verify(context.decompress(frame, restored_).status());
    if (status != HFL_OK) return status;
    restored_[0] = content_[0];
    status =
        verify(context.decompress_range(frame, 1, MutableBytes(restored_).subspan(1)).status());
    if (status == HFL_OK) status = stream(context, &Context::compress_stream, content_, frame_);
    if (status != HFL_OK) return status;
    return verify(stream(context, &Context::decompress_stream, frame, restored_));
  }

 private:
  hfl_status verify(hfl_status status) {
    const bool right = restored_ == content_;
    std::memset(restored_.data(), 0, restored_.size());
    return status == HFL_OK && !right ? HFL_ERROR_CORRUPT : status;
  }

  // In pieces, so that the stream needs buffers of its own.
  template <class Method>
  static hfl_status stream(Context& context, Method method, Bytes in, MutableBytes out) {
    constexpr size_t kPiece = 10000;
    for (;;) {
      const bool last = in.size() <= kPiece;
      const StreamResult step = (context.*method)(in.first(std::min(kPiece, in.size())),
                                                  out.first(std::min(kPiece, out.size())),
                                                  last ? HFL_FINISH : HFL_CONTINUE);
      if (!step || (last && step.done)) return step.status();
      in = in.subspan(step.read);
      out = out.subspan(step.written);
    }
  }

  Data content_;
  Data frame_;
  Data restored_;
};

// The least that gives two threads work in every call.
inline const Data& two_blocks() {
  static const Data content = skewed_bytes(kBlockSize + 5000);
  return content;
}

}  // namespace hufflane::test
