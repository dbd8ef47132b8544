// This program replaces operator new, so that a test can count allocations and make them fail.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hufflane::test {

// While it lives, counts the allocations of all threads, and refuses all but the first `allowed`.
class AllocationWatch {
 public:
  explicit AllocationWatch(size_t allowed = SIZE_MAX);
  ~AllocationWatch();
  AllocationWatch(const AllocationWatch&) = delete;
  AllocationWatch& operator=(const AllocationWatch&) = delete;

  // Both include what was refused.
  [[nodiscard]] size_t requests() const;
  [[nodiscard]] size_t bytes() const;
};

}  // namespace hufflane::test
