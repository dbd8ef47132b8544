// Hints only. The address may lie outside any buffer, so it is formed as an integer.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hufflane::simd {

inline const void* address_near(const void* base, ptrdiff_t distance) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(base) + distance);
}

inline void prefetch_to_l2(const void* base, ptrdiff_t distance) {
  __builtin_prefetch(address_near(base, distance), 0, 2);
}

inline void prefetch_to_l1(const void* base, ptrdiff_t distance) {
  __builtin_prefetch(address_near(base, distance), 0, 3);
}

}  // namespace hufflane::simd
