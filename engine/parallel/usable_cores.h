#pragma once

#include <cstddef>

namespace hufflane::engine {

// The lesser of the CPU affinity and the cgroup quota; at least 1, at most kMaxThreads.
size_t usable_cores();

}  // namespace hufflane::engine
