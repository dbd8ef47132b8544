// Preloaded into the command by its tests, so that it starts the threads of a large server.
#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>

namespace {

constexpr int kCores = 192;

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved
extern "C" [[gnu::visibility("default")]] int sched_getaffinity(pid_t /*process*/, size_t size,
                                                                cpu_set_t* cores) noexcept {
  CPU_ZERO_S(size, cores);
  for (size_t core = 0; core < kCores; ++core) CPU_SET_S(core, size, cores);
  return 0;
}

extern "C" [[gnu::visibility("default")]] long sysconf(int name) noexcept {
  if (name == _SC_NPROCESSORS_ONLN) return kCores;
  return reinterpret_cast<decltype(&sysconf)>(dlsym(RTLD_NEXT, "sysconf"))(name);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
