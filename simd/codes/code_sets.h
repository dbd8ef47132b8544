// A byte code as sets of symbols, one for each length: the form between a stored table and the
// kernels' lookup tables.
#pragma once

#include "simd/codes/code_table.h"
#include "simd/ops/bytes.h"

namespace hufflane::simd {

// Bit s % 64 of word s / 64 stands for byte value s.
using SymbolSet = std::array<uint64_t, 4>;

// In rising order.
template <class Visit>
void for_each_symbol(const SymbolSet& set, const Visit& visit) {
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

void group_by_length(const ByteLengths& lengths, CodeSets& code);

// As write_code_table and read_code_table.
size_t write_code_sets(const CodeSets& code, uint8_t* out);
std::optional<size_t> read_code_sets(Bytes in, CodeSets& code);

}  // namespace hufflane::simd
