// Optimal binary code lengths for any alphabet, in integer arithmetic.
#pragma once

#include <cstdint>
#include <span>

#include "engine/code/tree_builder.h"

namespace hufflane::engine {

// Keeps its working memory, so a reused builder allocates nothing.
// A symbol with count 0 gets length 0, and a lone symbol length 1. Of two symbols with equal
// counts, the later never has the longer code. `lengths` is as long as `counts`.
class LengthBuilder {
 public:
  // True Huffman lengths; among the optimal codes, the one of least variance.
  void huffman(std::span<const uint32_t> counts, std::span<uint8_t> lengths);

  // The cheapest code with no length above `max_length`, which must leave room for all symbols.
  void limited(std::span<const uint32_t> counts, int max_length, std::span<uint8_t> lengths);

 private:
  std::span<const uint64_t> sort_symbols(std::span<const uint32_t> counts);

  ScratchArray<uint64_t> symbols_;
  TreeBuilder<int64_t> tree_;
};

}  // namespace hufflane::engine
