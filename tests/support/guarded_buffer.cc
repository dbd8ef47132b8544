#include "tests/support/guarded_buffer.h"

#include <sys/mman.h>
#include <unistd.h>

#include <new>

namespace hufflane::test {

GuardedBuffer::GuardedBuffer(size_t size, Guard guard) {
  const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  const size_t usable = divide_up(size, page) * page;
  void* memory = mmap(nullptr, usable + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  mapping_ = {static_cast<uint8_t*>(memory), usable + 2 * page};
  const MutableBytes inside = mapping_.subspan(page, usable);
  if (usable != 0 && mprotect(inside.data(), usable, PROT_READ | PROT_WRITE) != 0)
    throw std::bad_alloc();
  bytes_ = guard == Guard::kAfter ? inside.last(size) : inside.first(size);
}

GuardedBuffer::GuardedBuffer(Bytes contents, Guard guard) : GuardedBuffer(contents.size(), guard) {
  copy_bytes(contents, data());
}

GuardedBuffer::~GuardedBuffer() { munmap(mapping_.data(), mapping_.size()); }

}  // namespace hufflane::test
