// A byte code as sets of symbols, one for each length: the form between a stored table and the
// kernels' lookup tables.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline constexpr int kMaxCodeLength = 15;
// The first bits of a code name its bucket. In an aligned code the bucket decides the length.
inline constexpr int kBucketBits = 6;
inline constexpr int kBuckets = 1 << kBucketBits;

// Bit s % 64 of word s / 64 stands for byte value s.
using SymbolSet = std::array<uint64_t, 4>;

// In rising order. Always inlined, or a kernel's lambda could not be: it has a wider instruction
// set than this function.
template <class Visit>
[[gnu::always_inline]] inline void for_each_symbol(const SymbolSet& set, const Visit& visit) {
  for (int word = 0; word < 4; ++word) {
    for (uint64_t left = set[word]; left != 0; left &= left - 1) {
      visit(static_cast<uint8_t>(64 * word + std::countr_zero(left)));
    }
  }
}

struct CodeSets {
  int shortest = 0;
  int longest = 0;
  // Only the entries from `shortest` to `longest` have meaning.
  std::array<SymbolSet, kMaxCodeLength + 1> symbols;
  std::array<int, kMaxCodeLength + 1> counts;
};

// No length is above kMaxCodeLength, and not all are 0.
void group_by_length(const ByteLengths& lengths, CodeSets& code);

// As docs/format/bytes.md defines it.
bool is_legal(const CodeSets& code);

}  // namespace hufflane::simd
