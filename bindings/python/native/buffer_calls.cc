// Every call uses its thread's context. No Python code may run between setting that context's
// options and using it, since a finalizer or a signal handler could make a call of its own.
#include "bindings/python/native/buffer_calls.h"

#include <algorithm>
#include <functional>
#include <new>
#include <vector>

#include "bindings/common/context.h"
#include "bindings/python/native/view.h"

namespace hufflane::python {
namespace {

using Bytes = std::span<uint8_t>;

// A strided array passes through a buffer of this size, which stays in the cache.
constexpr size_t kStagingSize = size_t{128} << 10;

hfl_context* context_with(int64_t threads) {
  hfl_context* const context = bindings::thread_context();
  if (context == nullptr) throw std::bad_alloc();
  set_threads(context, threads);
  return context;
}

std::vector<uint8_t> staging_for(const View& view) {
  return std::vector<uint8_t>(view.contiguous() ? 0 : std::min(view.size(), kStagingSize));
}

// A stream writes the same frame as hfl_compress would for a contiguous copy.
hfl_status compress_strided(hfl_context* context, const View& content, Bytes staging,
                            hfl_output& frame) {
  hfl_reset_stream(context);
  for (StridedCursor cursor(content); cursor.left() > 0;) {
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
hfl_status decompress_strided(hfl_context* context, Bytes frames, const View& out, Bytes staging) {
  hfl_reset_stream(context);
  StridedCursor cursor(out);
  hfl_input input{frames.data(), frames.size(), 0};
  for (int done = 0; done == 0;) {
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

// An empty range succeeds unless it starts past the end, and reads only the frames' indexes. So
// bisection finds the size, where hfl_inspect would touch a page in every block of a mapped file.
// Gives HFL_ERROR_LIMIT if the size is `limit` or more.
hfl_status size_from_indexes(hfl_context* context, Bytes frames, uint64_t limit, uint64_t& size) {
  const auto probe = [&](uint64_t start) {
    size_t written = 0;
    return hfl_decompress_range(context, frames.data(), frames.size(), start, nullptr, 0, &written);
  };
  const hfl_status at_limit = probe(limit);
  if (at_limit != HFL_ERROR_RANGE) return at_limit == HFL_OK ? HFL_ERROR_LIMIT : at_limit;
  size = 0;
  for (uint64_t past = limit; past - size > 1;) {
    const uint64_t middle = size + (past - size) / 2;
    const hfl_status status = probe(middle);
    if (status != HFL_OK && status != HFL_ERROR_RANGE) return status;
    (status == HFL_OK ? size : past) = middle;
  }
  return HFL_OK;
}

}  // namespace

void set_threads(hfl_context* context, int64_t threads) {
  const hfl_status status = hfl_set(context, HFL_THREADS, threads);
  if (status == HFL_ERROR_ARGUMENT) {
    throw nb::value_error("threads must be from 1 to 1024, or 0 for all cores");
  }
  check(status);
}

void set_encoding(hfl_context* context, int64_t level, bool checksum) {
  if (hfl_set(context, HFL_LEVEL, level) != HFL_OK) {
    throw nb::value_error("level must be from 1 to 9");
  }
  check(hfl_set(context, HFL_CHECKSUM, checksum ? 1 : 0));
}

nb::object compress(nb::handle data, const bindings::Layout& layout, int64_t level, int64_t threads,
                    bool checksum) {
  const View content(data, Access::kRead);
  std::vector<uint8_t> staging = staging_for(content);
  const size_t bound = hfl_compress_bound(content.size());
  NewBytes bytes(bound);
  hfl_output frame{bytes.data(), bound, 0};
  hfl_context* const context = context_with(threads);
  set_encoding(context, level, checksum);
  check(bindings::set_layout(context, layout));
  check(unlocked([&] {
    if (!content.contiguous()) return compress_strided(context, content, staging, frame);
    return hfl_compress(context, content.buffer().buf, content.size(), frame.data, frame.size,
                        &frame.position);
  }));
  return bytes.finish(frame.position);
}

nb::object decompress(nb::handle frames, std::optional<uint64_t> max_size, int64_t threads) {
  const View source(frames, Access::kRead);
  const Bytes input = source.bytes();
  const uint64_t size = checked_size(input, max_size);
  NewBytes content(size);
  hfl_context* const context = context_with(threads);
  void* const out = content.data();
  check(unlocked([&] { return decompress_exactly(context, input, out, size); }));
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
  hfl_context* const context = context_with(threads);
  check(unlocked([&] {
    return target.contiguous() ? decompress_exactly(context, input, target.buffer().buf, size)
                               : decompress_strided(context, input, target, staging);
  }));
}

size_t decompress_range(nb::handle frames, uint64_t start, nb::handle out, int64_t threads) {
  const View source(frames, Access::kRead);
  const View target(out, Access::kWrite);
  const Bytes input = source.bytes();
  const Bytes output = target.bytes();
  hfl_context* const context = context_with(threads);
  size_t written = 0;
  check(unlocked([&] {
    return hfl_decompress_range(context, input.data(), input.size(), start, output.data(),
                                output.size(), &written);
  }));
  return written;
}

uint64_t content_size(nb::handle frames) {
  // Callers allocate by the result. An index that claims more than this many times the data's own
  // size is not believed until every block header has confirmed it.
  constexpr uint64_t kCredibleRatio = 16;
  const View source(frames, Access::kRead);
  const Bytes input = source.bytes();
  hfl_context* const context = bindings::thread_context();
  if (context == nullptr) throw std::bad_alloc();
  uint64_t size = 0;
  const hfl_status status = unlocked(
      [&] { return size_from_indexes(context, input, kCredibleRatio * input.size(), size); });
  if (status == HFL_ERROR_LIMIT) return checked_size(input, std::nullopt);
  check(status);
  return size;
}

}  // namespace hufflane::python
