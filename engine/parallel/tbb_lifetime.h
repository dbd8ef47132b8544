#pragma once

namespace hufflane::engine {

// Whether this process may call oneTBB, if only to destroy an arena. It may not in two cases:
//
// - It was forked while its parent had other threads. They may have been inside oneTBB, for us or
//   for the host, and the child has their locks but not the threads that would release them.
// - It is exiting, and oneTBB's static objects may be gone. They go before any exit handler that
//   the host had registered when it loaded us with dlopen.
bool tbb_is_usable();

}  // namespace hufflane::engine
