// Runs a Salvager over bytes in memory. The fuzzer shares this file, so it throws std::logic_error
// for a broken promise.
#pragma once

#include "engine/recovery/salvager.h"
#include "tests/support/test_data.h"

namespace hufflane::test {

void require(bool condition, const std::string& promise);

struct Rescue {
  struct Block {
    uint64_t file_offset;
    uint64_t content_offset;
    size_t size;
    uint64_t hash;  // of the content, since constant blocks could fill the memory
    bool vouched;   // it has a checksum, decodes, and lies in no doubt
  };

  std::vector<Block> blocks;
  std::vector<engine::Loss> losses;
  std::vector<engine::Doubt> doubts;
  uint64_t content_size = 0;
  hfl_status first_fault = HFL_OK;
};

// Also checks what holds for any input: the order of the pieces, and of a pipe's reads.
Rescue rescue_from(Bytes data, bool seekable, engine::SalvageLimits limits = {},
                   size_t most_read = SIZE_MAX);

}  // namespace hufflane::test
