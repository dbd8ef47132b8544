// Every call that engine/ makes to the operating system. A port replaces system.cc.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hufflane::engine {

// The processors that the calling thread may run on; at least 1.
size_t affinity_cores();

// The cap on the process's address space, in bytes, or UINT64_MAX.
uint64_t address_space_limit();

// Never 0, and different in a child of fork.
int64_t process_id();

}  // namespace hufflane::engine
