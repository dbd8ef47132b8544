// Which kernels run. The choice is private to this library: a host's own use of Highway is
// untouched.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace hufflane::simd {

// In rising order of preference.
enum class Target { kScalar, kNeon, kSse4, kAvx2, kAvx512 };

const char* target_name(Target target);

// The best that the processor supports, capped by HUFFLANE_TARGET or cap_target. A build that
// has no target within the cap takes its lowest.
Target current_target();

// The value of HUFFLANE_TARGET, if that is not empty and names no target in any case of letters.
std::optional<std::string> unknown_target_name();

// Every target that this build has and this processor can run, best first. Never empty.
std::vector<Target> supported_targets();

// For tests and benchmarks. No kernel may be running.
void cap_target(Target cap);

// The current target's place in a table made by HWY_EXPORT.
size_t dispatch_index();

}  // namespace hufflane::simd
