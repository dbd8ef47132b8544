#include "engine/api/arguments.h"
#include "engine/api/context.h"
#include "engine/range/inspect.h"

namespace engine = hufflane::engine;

hfl_status hfl_decompress_range(hfl_context* context, const void* src, size_t size, uint64_t start,
                                void* dst, size_t length, size_t* written) {
  if (!engine::clear_result(written) || context == nullptr || !engine::is_buffer(src, size) ||
      !engine::is_buffer(dst, length)) {
    return HFL_ERROR_ARGUMENT;
  }
  return engine::guarded([&] {
    return context->range.read(engine::input_bytes(src, size), context->settings.shared_table,
                               start, engine::output_bytes(dst, length), context->codec.driver(),
                               *written);
  });
}

hfl_status hfl_inspect(const void* src, size_t size, hfl_info* info) {
  if (!engine::clear_result(info) || !engine::is_buffer(src, size)) return HFL_ERROR_ARGUMENT;
  return engine::guarded([&] {
    engine::MemorySource source(engine::input_bytes(src, size));
    hfl_info found;
    const hfl_status status = engine::inspect_frames(source, found);
    if (status == HFL_OK || status == HFL_ERROR_TRUNCATED) *info = found;
    return status;
  });
}
