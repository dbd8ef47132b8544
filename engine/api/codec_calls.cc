// The C interface's contexts, options and one-shot calls.
#include <hufflane/hufflane.h>

#include "engine/api/arguments.h"
#include "engine/api/context.h"
#include "engine/parallel/usable_cores.h"
#include "simd/target.h"

namespace hufflane::engine {
namespace {

template <class Field>
hfl_status set_within(Field& field, int64_t value, int64_t least, int64_t most) {
  if (value < least || value > most) return HFL_ERROR_ARGUMENT;
  field = static_cast<Field>(value);
  return HFL_OK;
}

hfl_status set_threads(Workers& workers, int64_t value) {
  size_t threads = 0;
  const hfl_status status = set_within(threads, value, 0, kMaxThreads);
  if (status == HFL_OK) workers.resize(threads == 0 ? usable_cores() : threads);
  return status;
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
  engine::Settings& settings = context->settings;
  switch (option) {
    case HFL_THREADS:
      return engine::guarded([&] { return engine::set_threads(context->codec.workers(), value); });
    case HFL_LEVEL:
      return engine::set_within(settings.level, value, engine::kMinLevel, engine::kMaxLevel);
    case HFL_CHECKSUM:
      return engine::set_within(settings.checksum, value, 0, 1);
    case HFL_MODEL:
      return engine::set_within(settings.model, value, HFL_MODEL_AUTO, HFL_MODEL_PAIRS);
    case HFL_TABLE_MODE:
      return engine::set_within(settings.table_mode, value, HFL_TABLE_ADAPTIVE, HFL_TABLE_GLOBAL);
    case HFL_TYPE:
      return engine::set_within(settings.type, value, HFL_TYPE_AUTO, HFL_TYPE_I32);
  }
  return HFL_ERROR_ARGUMENT;
}

size_t hfl_compress_bound(size_t size) {
  const size_t blocks = hufflane::divide_up(size, engine::kBlockSize);
  const size_t overhead =
      engine::kMaxHeaderSize + blocks * engine::block_bound(0) + engine::end_record_bound(blocks);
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

const char* hfl_version() { return HFL_VERSION; }
