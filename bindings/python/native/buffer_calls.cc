#include "bindings/python/native/buffer_calls.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "bindings/python/native/signals.h"
#include "bindings/python/native/view.h"

namespace hufflane::python {
namespace {

using Bytes = std::span<uint8_t>;

// A strided array passes through a buffer of this size, which stays in the cache.
constexpr size_t kStagingSize = size_t{128} << 10;

std::vector<uint8_t> staging_for(const View& view) {
  return std::vector<uint8_t>(view.contiguous() ? 0 : std::min(view.size(), kStagingSize));
}

// A stream writes the same frame as hfl_compress would for a contiguous copy.
hfl_status compress_strided(hfl_context* context, const View& content, Bytes staging,
                            hfl_output& frame, SignalWatch& signals) {
  for (StridedCursor cursor(content); cursor.left() > 0 && !signals.interrupted();) {
    const Bytes piece = staging.first(std::min(staging.size(), cursor.left()));
    cursor.read(piece);
    hfl_input input{piece.data(), piece.size(), 0};
    const hfl_step step = cursor.left() > 0 ? HFL_CONTINUE : HFL_FINISH;
    int done = 0;
    const hfl_status status = hfl_compress_stream(context, &input, &frame, step, &done);
    if (status != HFL_OK) return status;
    if (done == 0) return HFL_ERROR_OUTPUT_TOO_SMALL;
  }
  return HFL_OK;
}

// Here and below the size has been checked, so only a change to the input can make it differ.
hfl_status decompress_strided(hfl_context* context, Bytes frames, const View& out, Bytes staging,
                              SignalWatch& signals) {
  StridedCursor cursor(out);
  hfl_input input{frames.data(), frames.size(), 0};
  for (int done = 0; done == 0 && !signals.interrupted();) {
    hfl_output piece{staging.data(), staging.size(), 0};
    const hfl_status status = hfl_decompress_stream(context, &input, &piece, HFL_FINISH, &done);
    if (status != HFL_OK) return status;
    if (piece.position > cursor.left()) return HFL_ERROR_INTERNAL;
    cursor.write(staging.first(piece.position));
  }
  return cursor.left() == 0 ? HFL_OK : HFL_ERROR_INTERNAL;
}

hfl_status decompress_exactly(hfl_context* context, Bytes frames, void* out, size_t size) {
  size_t written = 0;
  const hfl_status status =
      hfl_decompress(context, frames.data(), frames.size(), out, size, &written);
  return status == HFL_OK && written != size ? HFL_ERROR_INTERNAL : status;
}

// The content's size, once the headers agree with each other and with `max_size`.
uint64_t checked_size(Bytes frames, std::optional<uint64_t> max_size) {
  // Winning the interpreter lock back can take longer than reading this many headers.
  constexpr size_t kQuickToInspect = size_t{16} << 20;
  hfl_info info{};
  const auto inspect = [&] { return hfl_inspect(frames.data(), frames.size(), &info); };
  check(frames.size() <= kQuickToInspect ? inspect() : unlocked(inspect));
  if (max_size && info.content_size > *max_size) {
    raise_error("SizeError", "the content has " + std::to_string(info.content_size) +
                                 " bytes, more than max_size (" + std::to_string(*max_size) + ")");
  }
  return info.content_size;
}

bool overlap(Bytes a, Bytes b) {
  const std::less<> before;
  return !a.empty() && !b.empty() && before(a.data(), b.data() + b.size()) &&
         before(b.data(), a.data() + a.size());
}

}  // namespace

nb::object compress(nb::handle data, const Encoding& encoding, int64_t threads) {
  const View content(data, Access::kRead);
  std::vector<uint8_t> staging = staging_for(content);
  const size_t bound = hfl_compress_bound(content.size());
  NewBytes bytes(bound);
  hfl_output frame{bytes.data(), bound, 0};
  const ContextLease context(threads);
  context.set_encoding(encoding);
  SignalWatch signals;
  if (content.contiguous()) {
    signals.run(context.get(), [&] {
      return hfl_compress(context.get(), content.buffer().buf, content.size(), frame.data,
                          frame.size, &frame.position);
    });
  } else {
    signals.run_polling(
        [&] { return compress_strided(context.get(), content, staging, frame, signals); });
  }
  return bytes.finish(frame.position);
}

nb::object decompress(nb::handle frames, std::optional<uint64_t> max_size, int64_t threads) {
  const View source(frames, Access::kRead);
  const Bytes input = source.bytes();
  const uint64_t size = checked_size(input, max_size);
  NewBytes content(size);
  void* const out = content.data();
  const ContextLease context(threads);
  SignalWatch().run(context.get(),
                    [&] { return decompress_exactly(context.get(), input, out, size); });
  return content.finish(size);
}

void decompress_into(nb::handle frames, nb::handle out, std::optional<uint64_t> max_size,
                     int64_t threads) {
  const View source(frames, Access::kRead);
  const View target(out, Access::kWrite);
  const Bytes input = source.bytes();
  if (overlap(input, target.extent())) throw nb::value_error("out overlaps the compressed data");
  const uint64_t size = checked_size(input, max_size);
  if (size != target.size()) {
    raise_error("SizeError", "the content has " + std::to_string(size) + " bytes, but out has " +
                                 std::to_string(target.size()));
  }
  std::vector<uint8_t> staging = staging_for(target);
  const ContextLease context(threads);
  SignalWatch signals;
  if (target.contiguous()) {
    signals.run(context.get(), [&] {
      return decompress_exactly(context.get(), input, target.buffer().buf, size);
    });
  } else {
    signals.run_polling(
        [&] { return decompress_strided(context.get(), input, target, staging, signals); });
  }
}

uint64_t content_size(nb::handle frames) {
  return checked_size(View(frames, Access::kRead).bytes(), std::nullopt);
}

}  // namespace hufflane::python
