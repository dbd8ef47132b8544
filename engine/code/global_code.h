// One code for a whole input (HFL_TABLE_GLOBAL).
#pragma once

#include "engine/base/buffer.h"
#include "engine/code/huffman_lengths.h"

namespace hufflane::engine {

// Exact counts of any amount of data: one for each worker, merged at the end.
struct GlobalCounts {
  std::array<uint64_t, 256> counts{};

  // `scratch` is as for simd::count_bytes.
  void add(Bytes data, MutableBytes scratch = {});
  void merge(const GlobalCounts& other);
};

// Keeps its working memory.
class GlobalCodeBuilder {
 public:
  // For Settings::global_code. Every byte value that was counted gets a code.
  ByteLengths build(const GlobalCounts& totals, int level);

 private:
  LengthBuilder length_builder_;
  Buffer search_scratch_;
};

inline ByteLengths build_global_code(const GlobalCounts& totals, int level) {
  return GlobalCodeBuilder().build(totals, level);
}

}  // namespace hufflane::engine
