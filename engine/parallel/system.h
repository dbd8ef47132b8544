// What engine/ asks of the operating system beyond the C++ library. A port replaces system.cc, and
// the cgroup files in usable_cores.cc.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

namespace hufflane::engine {

// The processors that the calling thread may run on; at least 1.
size_t affinity_cores();

// The cap on the process's address space, in bytes, or UINT64_MAX.
uint64_t address_space_limit();

// The number of the processor that the calling thread is on, or -1.
int current_core();

// The processor time that all threads of the process have used, or 0 if that is unknown.
std::chrono::nanoseconds process_cpu_time();

// Never 0, and different in a child of fork.
int64_t process_id();

// Whether the process has no thread but the caller's; false if that is unknown. Like fork, it may
// be called from a signal handler.
bool is_only_thread();

// Whether the process came from fork and has not called exec since; true if that is unknown.
bool is_child_of_fork();

// From now on, fork calls `before` in the parent, and then `in_child` in the child.
void call_around_fork(void (*before)(), void (*in_child)());

// Whether the library that holds the address `first` was loaded before the one that holds `second`.
bool was_loaded_before(const void* first, const void* second);

}  // namespace hufflane::engine
