// Loads the shared library, uses it and closes it, over and over, as a host of plugins does.
#include <dlfcn.h>

#include <cstdio>
#include <thread>

#include "tests/engine/host/plugin/loaded_library.h"

namespace {

using hufflane::test::round_trip;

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
