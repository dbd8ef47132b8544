#pragma once

#include <cstddef>
#include <string>

namespace hufflane::engine {

// The lesser of the CPU affinity and the cgroup quota; at least 1, at most kMaxThreads. A quota is
// rounded up to whole cores. `root` goes before every path read, so that tests can mock them.
size_t usable_cores(const std::string& root = "");

// The tightest quota on this process's cgroups (v1 or v2) and their ancestors, or kMaxThreads.
size_t cgroup_cores(const std::string& root);

}  // namespace hufflane::engine
