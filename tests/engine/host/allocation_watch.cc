#include "tests/engine/host/allocation_watch.h"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>

namespace hufflane::test {
namespace {

std::atomic<size_t> allowed_requests{SIZE_MAX};
std::atomic<size_t> request_count{0};
std::atomic<size_t> requested_bytes{0};

constexpr std::align_val_t kPlainAlignment{alignof(std::max_align_t)};

void* try_allocate(size_t size, std::align_val_t alignment = kPlainAlignment) {
  requested_bytes += size;
  if (request_count++ >= allowed_requests) return nullptr;
  void* memory = nullptr;
  const auto boundary = static_cast<size_t>(std::max(alignment, kPlainAlignment));
  return posix_memalign(&memory, boundary, std::max<size_t>(size, 1)) == 0 ? memory : nullptr;
}

void* allocate(size_t size, std::align_val_t alignment = kPlainAlignment) {
  void* const memory = try_allocate(size, alignment);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

// Out of line, or GCC sees a pointer from new reach free, and warns.
[[gnu::noinline]] void release(void* memory) { std::free(memory); }

}  // namespace

AllocationWatch::AllocationWatch(size_t allowed) {
  request_count = 0;
  requested_bytes = 0;
  allowed_requests = allowed;
}

AllocationWatch::~AllocationWatch() { allowed_requests = SIZE_MAX; }

size_t AllocationWatch::requests() const { return request_count; }
size_t AllocationWatch::bytes() const { return requested_bytes; }

}  // namespace hufflane::test

// A sanitizer's runtime defines each form apart, so each is replaced here.
using hufflane::test::allocate;
using hufflane::test::release;
using hufflane::test::try_allocate;
using std::align_val_t;
using std::nothrow_t;

void* operator new(size_t size) { return allocate(size); }
void* operator new[](size_t size) { return allocate(size); }
void* operator new(size_t size, align_val_t to) { return allocate(size, to); }
void* operator new[](size_t size, align_val_t to) { return allocate(size, to); }
void* operator new(size_t size, const nothrow_t&) noexcept { return try_allocate(size); }
void* operator new[](size_t size, const nothrow_t&) noexcept { return try_allocate(size); }
void* operator new(size_t size, align_val_t to, const nothrow_t&) noexcept {
  return try_allocate(size, to);
}
void operator delete(void* memory) noexcept { release(memory); }
void operator delete[](void* memory) noexcept { release(memory); }
void operator delete(void* memory, size_t) noexcept { release(memory); }
void operator delete[](void* memory, size_t) noexcept { release(memory); }
void operator delete(void* memory, align_val_t) noexcept { release(memory); }
void operator delete[](void* memory, align_val_t) noexcept { release(memory); }
void operator delete(void* memory, size_t, align_val_t) noexcept { release(memory); }
void operator delete[](void* memory, size_t, align_val_t) noexcept { release(memory); }
