#pragma once

#include <memory>

#include "tests/harness/generators.h"
#include "tests/support/guarded_buffer.h"

namespace hufflane::harness {

using Guard = test::GuardedBuffer::Guard;

// Lends buffers that touch a guard page, which also stops the masked and gathering loads that
// AddressSanitizer does not see. That watches the other side. Each loan ends the one before.
class GuardedArena {
 public:
  GuardedArena() = default;
  ~GuardedArena();
  GuardedArena(const GuardedArena&) = delete;
  GuardedArena& operator=(const GuardedArena&) = delete;

  // Filled with rubbish, so that nothing is left of an earlier, correct result.
  std::span<uint8_t> room(size_t size, Guard guard = Guard::kAfter);
  Input copy(Input bytes, Guard guard = Guard::kAfter);

 private:
  std::unique_ptr<test::GuardedBuffer> pages_;
  std::span<uint8_t> poisoned_;
};

}  // namespace hufflane::harness
