// Loads the shared library, uses it and closes it, over and over, as a host of plugins does.
#include <dlfcn.h>
#include <hufflane/hufflane.h>

#include <cstdio>
#include <thread>
#include <vector>

namespace {

#define LOADED(function) reinterpret_cast<decltype(&(function))>(dlsym(library, #function))

bool round_trip(void* library, int threads) {
  std::vector<char> content(1500000);
  for (size_t i = 0; i < content.size(); ++i) content[i] = static_cast<char>(i * i % 23);
  std::vector<char> frame(LOADED(hfl_compress_bound)(content.size()));
  std::vector<char> restored(content.size());
  size_t size = 0;
  hfl_context* context = LOADED(hfl_create)();
  const bool worked = LOADED(hfl_set)(context, HFL_THREADS, threads) == HFL_OK &&
                      LOADED(hfl_compress)(context, content.data(), content.size(), frame.data(),
                                           frame.size(), &size) == HFL_OK &&
                      LOADED(hfl_decompress)(context, frame.data(), size, restored.data(),
                                             restored.size(), &size) == HFL_OK;
  LOADED(hfl_destroy)(context);
  return worked && restored == content;
}

bool load_use_close(const char* path, int threads) {
  void* library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    std::fprintf(stderr, "%s\n", dlerror());
    return false;
  }
  const bool worked = round_trip(library, threads);
  if (!worked) std::fprintf(stderr, "the round trip failed with %d threads\n", threads);
  return dlclose(library) == 0 && worked;
}

}  // namespace

int main(int argc, char** argv) {
  bool worked = argc == 2;
  for (int round = 0; worked && round < 6; ++round) {
    const int threads = 1 + round % 2;
    worked = load_use_close(argv[1], threads);
    // A thread that ends after dlclose runs the destructors that TBB left with it.
    std::thread([&] { worked = worked && load_use_close(argv[1], threads); }).join();
  }
  return worked ? 0 : 1;
}
