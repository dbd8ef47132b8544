// Checks of preconditions, for the sanitizer build and the fuzzers. They guard against mistakes of
// ours, never against bad input, and other builds leave them out: the library must not abort.
#pragma once

#ifdef HUFFLANE_ASSERTIONS
#include <cstdio>
#include <cstdlib>

#define HFL_ASSERT(condition)                                                                  \
  ((condition) ? void()                                                                        \
               : (std::fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition), \
                  std::abort()))
#else
// Still compiled, so that it cannot rot and its variables count as used.
#define HFL_ASSERT(condition) static_cast<void>(false && (condition))
#endif
