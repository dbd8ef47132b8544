// Uses the shared library while a thread or the process ends. It is loaded after the handlers are
// registered, so they run when the static objects of hufflane and TBB have been destroyed.
//
// exiting_host LIBRARY THREADS: THREADS is for the calls before the end; those at the end ask
// for 2.
#include <pthread.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <thread>

#include "tests/engine/host/plugin/loaded_library.h"

namespace {

using hufflane::test::round_trip;

void* library = nullptr;
// Made early, with whatever threads it then had, and still in use at the end.
hfl_context* old_context = nullptr;

void work_in(const char* place) {
  if (library != nullptr && round_trip(library, 2) && round_trip(library, old_context, 2)) return;
  std::fprintf(stderr, "the round trip failed in %s\n", place);
  _exit(1);
}

struct Worker {
  const char* place;
  ~Worker() { work_in(place); }
};

const Worker kStaticWorker{"a static destructor"};
thread_local const Worker kThreadWorker{"a thread's destructor"};

// Its key is younger than TBB's, so its destructor runs when TBB has let go of the thread.
void end_a_thread() {
  pthread_key_t key{};
  pthread_key_create(&key, [](void* /*value*/) { work_in("a key's destructor"); });
  std::thread([key] {
    pthread_setspecific(key, kThreadWorker.place);
    work_in("a thread");
  }).join();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) _exit(2);
  std::atexit([] { work_in("an exit handler"); });
  library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) _exit(2);
  old_context = LOADED(hfl_create)();
  const int threads = argv[2][0] - '0';
  if (threads > 1) end_a_thread();
  return round_trip(library, old_context, threads) ? 0 : 1;
}
