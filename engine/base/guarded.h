#pragma once

#include <hufflane/hufflane.h>

#include <new>

namespace hufflane::engine {

// Runs the body of a C function, so that no exception leaves it.
template <class Body>
hfl_status guarded(const Body& body) noexcept {
  try {
    return body();
  } catch (const std::bad_alloc&) {
    return HFL_ERROR_MEMORY;
  } catch (...) {
    return HFL_ERROR_INTERNAL;
  }
}

}  // namespace hufflane::engine
