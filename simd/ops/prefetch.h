// Ways to have memory ready when a kernel needs it. They change only the speed.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// A hint's address may lie outside any buffer, so it is formed as an integer.
inline const void* address_near(const void* base, ptrdiff_t distance) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(base) + distance);
}

inline constexpr size_t kCacheLine = 64;
// How far ahead a kernel that reads straight through asks for its input. The processor's own
// prefetching stops at each page.
inline constexpr ptrdiff_t kStreamLead = 2048;

// Always inlined: GCC takes a function that only prefetches for one without effect, and drops it.
[[gnu::always_inline]] inline void prefetch_to_l2(const void* base, ptrdiff_t distance) {
  __builtin_prefetch(address_near(base, distance), 0, 2);
}

[[gnu::always_inline]] inline void prefetch_to_l1(const void* base, ptrdiff_t distance) {
  __builtin_prefetch(address_near(base, distance), 0, 3);
}

// Prefetches into a page that is not in the TLB have little effect. Touching all pages first
// cures that, and lets the page walks overlap.
inline constexpr size_t kPageSize = 4096;

inline void touch_pages(Bytes input) {
  for (size_t at = 0; at < input.size(); at += kPageSize) {
    [[maybe_unused]] const uint8_t byte = *static_cast<const volatile uint8_t*>(&input[at]);
  }
}

// Writes, since a fresh page would fault once for a read and again for the write.
inline void claim_pages(MutableBytes output) {
  for (size_t at = 0; at < output.size(); at += kPageSize) {
    *static_cast<volatile uint8_t*>(&output[at]) = 0;
  }
}

}  // namespace hufflane::simd
