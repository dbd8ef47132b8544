#include "tests/harness/guarded_arena.h"

#include <cstring>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size)
#define ASAN_UNPOISON_MEMORY_REGION(address, size)
#endif

namespace hufflane::harness {

GuardedArena::~GuardedArena() { ASAN_UNPOISON_MEMORY_REGION(poisoned_.data(), poisoned_.size()); }

std::span<uint8_t> GuardedArena::room(size_t size, Guard guard) {
  constexpr size_t kMargin = 1024;
  constexpr size_t kLargestPage = 64 << 10;
  ASAN_UNPOISON_MEMORY_REGION(poisoned_.data(), poisoned_.size());
  if (!pages_ || pages_->size() < size + kMargin) {
    pages_ = std::make_unique<test::GuardedBuffer>(std::bit_ceil(size + kLargestPage));
  }
  const bool at_end = guard == Guard::kAfter;
  const std::span<uint8_t> lent = at_end ? pages_->bytes().last(size) : pages_->bytes().first(size);
  poisoned_ = {at_end ? lent.data() - kMargin : lent.data() + size, kMargin};
  ASAN_POISON_MEMORY_REGION(poisoned_.data(), poisoned_.size());
  std::memset(lent.data(), 0xCD, size);
  return lent;
}

Input GuardedArena::copy(Input bytes, Guard guard) {
  const std::span<uint8_t> lent = room(bytes.size(), guard);
  copy_bytes(bytes, lent.data());
  return lent;
}

}  // namespace hufflane::harness
