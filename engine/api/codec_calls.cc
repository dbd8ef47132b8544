// The C interface's contexts, options and one-shot calls.
#include <hufflane/hufflane.h>

#include "engine/api/arguments.h"
#include "engine/api/context.h"
#include "engine/parallel/usable_cores.h"
#include "simd/target/target.h"

namespace hufflane::engine {
namespace {

hfl_status set_threads(Workers& workers, int64_t value) {
  if (value < 0 || value > int64_t{kMaxThreads}) return HFL_ERROR_ARGUMENT;
  workers.resize(value == 0 ? usable_cores() : static_cast<size_t>(value));
  return HFL_OK;
}

template <class Call>
hfl_status on_buffers(const hfl_context* context, const void* src, size_t size, void* dst,
                      size_t capacity, size_t* written, const Call& call) {
  if (!clear_result(written) || context == nullptr || !is_buffer(src, size) ||
      !is_buffer(dst, capacity)) {
    return HFL_ERROR_ARGUMENT;
  }
  return guarded([&] { return call(input_bytes(src, size), output_bytes(dst, capacity)); });
}

}  // namespace
}  // namespace hufflane::engine

using hufflane::Bytes;
using hufflane::MutableBytes;
namespace engine = hufflane::engine;

hfl_context* hfl_create() { return new (std::nothrow) hfl_context; }

void hfl_destroy(hfl_context* context) { delete context; }

hfl_status hfl_set(hfl_context* context, hfl_option option, int64_t value) {
  if (context == nullptr) return HFL_ERROR_ARGUMENT;
  if (option != HFL_THREADS) return context->settings.set(option, value);
  return engine::guarded([&] { return engine::set_threads(context->codec.workers(), value); });
}

size_t hfl_compress_bound(size_t size) {
  const size_t blocks = hufflane::divide_up(size, engine::kBlockSize);
  const size_t overhead =
      engine::kMaxHeaderSize + blocks * engine::block_bound(0) + engine::footer_bound(blocks);
  return size > SIZE_MAX - overhead ? 0 : size + overhead;
}

hfl_status hfl_compress(hfl_context* context, const void* src, size_t size, void* dst,
                        size_t capacity, size_t* written) {
  return engine::on_buffers(context, src, size, dst, capacity, written,
                            [&](Bytes in, MutableBytes out) {
                              return context->codec.compress(in, context->settings, out, *written);
                            });
}

hfl_status hfl_decompress(hfl_context* context, const void* src, size_t size, void* dst,
                          size_t capacity, size_t* written) {
  return engine::on_buffers(
      context, src, size, dst, capacity, written, [&](Bytes in, MutableBytes out) {
        return context->codec.decompress(in, context->settings.shared_table, out, *written);
      });
}

const char* hfl_target() { return hufflane::simd::target_name(hufflane::simd::current_target()); }

const char* hfl_version() { return HFL_VERSION_STRING; }
