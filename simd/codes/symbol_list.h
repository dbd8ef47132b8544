#pragma once

#include "simd/codes/code_sets.h"
#include "simd/ops/byte_patterns.h"
#include "simd/ops/word_shuffles.h"

namespace hufflane::simd {

// All byte values, and what the last store of append_symbols overshoots.
using SymbolList = std::array<uint8_t, 256 + 8>;

// Writes the members of `set` in rising order and returns their end. It takes eight byte values at
// a time, since a loop over the members of a word would end unpredictably.
inline uint8_t* append_symbols(const SymbolSet& set, uint8_t* next) {
  for (size_t word = 0; word < set.size(); ++word) {
    const uint64_t members = set[word];
    if (members == 0) continue;
    for (size_t octet = 0; octet < 8; ++octet) {
      const size_t mask = members >> 8 * octet & 0xFF;
      store_le(next, load_le<uint64_t>(kWordShuffles.compress_bytes[0][mask].data()) +
                         (64 * word + 8 * octet) * kOnePerByte);
      next += kWordShuffles.count[mask];
    }
  }
  return next;
}

}  // namespace hufflane::simd
