#include "engine/parallel/tbb_lifetime.h"

#include <oneapi/tbb/version.h>

#include <atomic>

#include "engine/parallel/system.h"

namespace hufflane::engine {
namespace {

// The one process in which oneTBB is known to be sound, or 0. A fork that runs no handlers leaves
// the parent's id here, so its child errs on the safe side.
std::atomic<int64_t> sound_process = 0;
std::atomic<bool> child_will_be_sound = false;

void before_fork() { child_will_be_sound = tbb_is_usable() && is_only_thread(); }

void after_fork_in_child() { sound_process = child_will_be_sound ? process_id() : 0; }

// No handler of ours has seen a fork that came before we were loaded. The version's text is only
// an address within oneTBB; asking for it starts nothing.
bool inherited_tbb_from_a_parent() {
  return was_loaded_before(TBB_runtime_version(), &sound_process) && is_child_of_fork();
}

struct TbbLifetime {
  TbbLifetime() noexcept {
    if (!inherited_tbb_from_a_parent()) sound_process = process_id();
    call_around_fork(before_fork, after_fork_in_child);
  }
  ~TbbLifetime() { sound_process = 0; }
};

// It is made after the objects of oneTBB, on which we depend, and so is destroyed before them. The
// priority makes it outlast the static objects of a program that links us statically.
[[gnu::init_priority(101)]] const TbbLifetime kTbbLifetime;

}  // namespace

bool tbb_is_usable() { return sound_process == process_id(); }

}  // namespace hufflane::engine
