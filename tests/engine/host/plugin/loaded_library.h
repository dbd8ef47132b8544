// Calls into a libhufflane that dlopen has loaded.
#pragma once

#include <dlfcn.h>
#include <hufflane/hufflane.h>

#include <vector>

#define LOADED(function) reinterpret_cast<decltype(&(function))>(dlsym(library, #function))

namespace hufflane::test {

inline bool round_trip(void* library, hfl_context* context, int threads) {
  std::vector<char> content(1500000);
  for (size_t i = 0; i < content.size(); ++i) content[i] = static_cast<char>(i * i % 23);
  std::vector<char> frame(LOADED(hfl_compress_bound)(content.size()));
  std::vector<char> restored(content.size());
  size_t size = 0;
  return LOADED(hfl_set)(context, HFL_THREADS, threads) == HFL_OK &&
         LOADED(hfl_compress)(context, content.data(), content.size(), frame.data(), frame.size(),
                              &size) == HFL_OK &&
         LOADED(hfl_decompress)(context, frame.data(), size, restored.data(), restored.size(),
                                &size) == HFL_OK &&
         restored == content;
}

// With a context of its own.
inline bool round_trip(void* library, int threads) {
  hfl_context* const context = LOADED(hfl_create)();
  const bool worked = round_trip(library, context, threads);
  LOADED(hfl_destroy)(context);
  return worked;
}

}  // namespace hufflane::test
