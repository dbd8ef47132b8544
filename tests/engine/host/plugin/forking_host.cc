// Forks, and only then loads the shared library, which so has seen nothing of the fork.
#include <oneapi/tbb/task_arena.h>
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

#include "tests/engine/host/plugin/loaded_library.h"

namespace {

// TBB gives a thread an index when that thread first uses it.
bool works_without_tbb(const char* path) {
  void* const library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  return library != nullptr && hufflane::test::round_trip(library, 2) &&
         tbb::this_task_arena::current_thread_index() == tbb::task_arena::not_initialized;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  int status = -1;
  std::thread([] { tbb::task_arena(1).execute([] {}); }).join();
  const pid_t child = fork();
  if (child == 0) _exit(works_without_tbb(argv[1]) ? 0 : 1);
  return child > 0 && waitpid(child, &status, 0) == child && status == 0 ? 0 : 1;
}
