#include "engine/parallel/system.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>

namespace hufflane::engine {

size_t affinity_cores() {
  // The kernel refuses a mask with fewer bits than it has processors; it supports up to 8192.
  std::array<cpu_set_t, 8> mask{};
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return 1;
  return static_cast<size_t>(CPU_COUNT_S(sizeof mask, mask.data()));
}

uint64_t address_space_limit() {
  rlimit space{};
  const bool capped = getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY;
  return capped ? space.rlim_cur : UINT64_MAX;
}

int64_t process_id() { return getpid(); }

}  // namespace hufflane::engine
