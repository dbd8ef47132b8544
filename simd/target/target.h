// Which kernels run. The choice is private to this library: a host's own use of Highway is
// untouched.
#pragma once

#include <cstddef>
#include <vector>

namespace hufflane::simd {

// In rising order of preference.
enum class Target { kScalar, kNeon, kSse4, kAvx2, kAvx512 };

const char* target_name(Target target);

// The best that the processor supports, capped by HUFFLANE_TARGET or cap_target.
Target current_target();

// Every target that this processor can run, best first.
std::vector<Target> supported_targets();

// For tests and benchmarks. No kernel may be running.
void cap_target(Target cap);

// The current target's place in a table made by HWY_EXPORT.
size_t dispatch_index();

}  // namespace hufflane::simd
