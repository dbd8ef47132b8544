// Short forms of the public calls, for tests that expect them to work or want only their status.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <hufflane/hufflane.hpp>

#include "engine/frame/headers.h"
#include "tests/support/test_data.h"

namespace hufflane::test {

using engine::kBlockSize;

inline Context make_context(int threads = 1) {
  Context context = Context::create().value();
  EXPECT_TRUE(context.set(HFL_THREADS, threads));
  return context;
}

inline Data frame_of(Bytes content) { return make_context().compress_to_vector(content).value(); }

inline Data copy_of(Bytes bytes) { return {bytes.begin(), bytes.end()}; }

inline void append(Data& to, Bytes bytes) { to.insert(to.end(), bytes.begin(), bytes.end()); }

inline Data joined(Data front, Bytes back) {
  append(front, back);
  return front;
}

inline Data flipped(Data bytes, size_t at) {
  bytes.at(at) ^= 0x10;
  return bytes;
}

// Four and a half blocks of three kinds: more than a stream with two threads holds at once.
inline const Data& long_content() {
  static const Data content =
      joined(joined(text_bytes(kBlockSize + 999), random_bytes(kBlockSize / 2)),
             skewed_bytes(3 * kBlockSize));
  return content;
}

inline const Data& long_frame() {
  static const Data frame = frame_of(long_content());
  return frame;
}

// A frame whose blocks hold `block_size` bytes each, made by flushing.
inline Data frame_of_small_blocks(Context& context, Bytes content, size_t block_size) {
  Data frame;
  Data room(compress_bound(block_size) + (64 << 10));
  do {
    const Bytes block = content.first(std::min(block_size, content.size()));
    content = content.subspan(block.size());
    const StreamResult step =
        context.compress_stream(block, room, content.empty() ? HFL_FINISH : HFL_FLUSH);
    EXPECT_TRUE(step && step.done);
    append(frame, Bytes(room).first(step.written));
  } while (!content.empty());
  return frame;
}

inline hfl_status decompress_status(Context& context, Bytes frames, size_t capacity) {
  Data out(capacity);
  return context.decompress(frames, out).status();
}

}  // namespace hufflane::test
