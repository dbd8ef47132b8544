// Highway 1.0's shared library calibrates its benchmark timer when it is loaded, which takes about
// as long as all the rest of a small file's run. The command uses none of Highway's benchmark code,
// so it overrides that one function. With other releases this is never called.
#include <cstdint>

namespace hwy::platform {

[[gnu::visibility("default")]] uint64_t TimerResolution() { return 1; }

}  // namespace hwy::platform
