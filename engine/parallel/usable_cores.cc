#include "engine/parallel/usable_cores.h"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "engine/parallel/system.h"
#include "engine/parallel/workers.h"
#include "simd/ops/bytes.h"

namespace hufflane::engine {
namespace {

bool lists_cpu_controller(const std::string& comma_separated) {
  return ("," + comma_separated + ",").find(",cpu,") != std::string::npos;
}

// This process's group, from lines such as "4:cpu,cpuacct:/path" (v1) and "0::/path" (v2).
std::string own_cgroup(const std::string& root, bool version2) {
  std::ifstream lines(root + "/proc/self/cgroup");
  std::string id;
  std::string controllers;
  std::string path;
  while (std::getline(lines, id, ':') && std::getline(lines, controllers, ':') &&
         std::getline(lines, path)) {
    if (version2 ? id == "0" : lists_cpu_controller(controllers)) return path;
  }
  return "";
}

// mountinfo writes blanks and backslashes as a backslash and three octal digits.
std::string unescape_mount_path(std::string path) {
  for (size_t at = path.find('\\'); at != std::string::npos && at + 3 < path.size();
       at = path.find('\\', at + 1)) {
    const int code = (path[at + 1] - '0') * 64 + (path[at + 2] - '0') * 8 + (path[at + 3] - '0');
    path.replace(at, 4, 1, static_cast<char>(code));
  }
  return path == "/" ? "" : path;
}

size_t quota_cores(const std::string& folder, bool version2) {
  // "No limit" is "max" in v2, which does not parse, and -1 in v1.
  int64_t quota = 0;
  int64_t period = 0;
  if (version2) {
    std::ifstream(folder + "/cpu.max") >> quota >> period;
  } else {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? divide_up(quota, period) : kMaxThreads;
}

// The tightest quota that one line of mountinfo leads to.
size_t mount_cores(const std::string& root, const std::string& line) {
  const size_t separator = line.find(" - cgroup");
  if (separator == std::string::npos) return kMaxThreads;
  std::string skipped;
  std::string top;
  std::string mount_point;
  std::string type;
  std::string options;
  std::istringstream(line) >> skipped >> skipped >> skipped >> top >> mount_point;
  std::istringstream(line.substr(separator)) >> skipped >> type >> skipped >> options;
  const bool version2 = type == "cgroup2";
  if (!version2 && !lists_cpu_controller(options)) return kMaxThreads;

  // A container sees only the subtree at `top`.
  top = unescape_mount_path(top);
  std::string group = own_cgroup(root, version2);
  if (!(group + "/").starts_with(top + "/")) return kMaxThreads;
  group.erase(0, top.size());

  const std::string base = root + unescape_mount_path(mount_point);
  size_t cores = quota_cores(base, version2);
  for (; group.size() > 1; group.erase(group.rfind('/'))) {
    cores = std::min(cores, quota_cores(base + group, version2));
  }
  return cores;
}

}  // namespace

size_t cgroup_cores(const std::string& root) {
  size_t cores = kMaxThreads;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    cores = std::min(cores, mount_cores(root, line));
  }
  return cores;
}

size_t CoreCounter::count(const std::string& root, Clock::time_point now) {
  if (now >= quota_expires_.load()) {
    quota_ = cgroup_cores(root);
    quota_expires_ = now + kQuotaLifetime;
  }
  return std::min(affinity_cores(), quota_.load());
}

size_t usable_cores() {
  static constinit CoreCounter counter;
  return counter.count("", CoreCounter::Clock::now());
}

}  // namespace hufflane::engine
