#include "bindings/common/context.h"

#include <pthread.h>

#include <optional>

namespace hufflane::bindings {
namespace {

std::optional<pthread_key_t> make_context_key() noexcept {
  pthread_key_t key{};
  const auto destroy = [](void* context) { hfl_destroy(static_cast<hfl_context*>(context)); };
  return pthread_key_create(&key, destroy) == 0 ? std::optional(key) : std::nullopt;
}

// A thread_local object would be destroyed before the exit handlers run, and HDF5 writes its last
// chunks from one. A key's value outlasts them. When a thread ends, the value is cleared before it
// is destroyed, so a later destructor gets a new context, and that one is destroyed in its turn.
const std::optional<pthread_key_t> kContextKey = make_context_key();

}  // namespace

hfl_context* thread_context() {
  if (!kContextKey) return nullptr;
  if (void* const kept = pthread_getspecific(*kContextKey)) return static_cast<hfl_context*>(kept);
  OwnedContext context(hfl_create());
  return pthread_setspecific(*kContextKey, context.get()) == 0 ? context.release() : nullptr;
}

hfl_status set_layout(hfl_context* context, const Layout& layout) {
  hfl_status status = hfl_set(context, HFL_TYPE, layout.type);
  if (status == HFL_OK) status = hfl_set(context, HFL_CHANNELS, layout.channels);
  if (status == HFL_OK) status = hfl_set(context, HFL_ROW, layout.row);
  if (status == HFL_OK) status = hfl_set(context, HFL_RECORD, layout.record);
  return status;
}

}  // namespace hufflane::bindings
