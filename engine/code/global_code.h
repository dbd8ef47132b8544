// One code for a whole input (HFL_TABLE_GLOBAL).
#pragma once

#include "simd/bytes.h"

namespace hufflane::engine {

// Exact counts of any amount of data: one for each worker, merged at the end.
struct GlobalCounts {
  std::array<uint64_t, 256> counts{};

  void add(Bytes data);
  void merge(const GlobalCounts& other);
};

// For Settings::global_code. Every byte value that was counted gets a code.
ByteLengths build_global_code(const GlobalCounts& totals, int level);

}  // namespace hufflane::engine
