// Complete canonical codes over up to 65,536 symbols (docs/format/bit-strings.md, "Codes").
#pragma once

#include <algorithm>

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline constexpr unsigned kLongestCodeword = 24;
inline constexpr uint32_t kCodeSpace = uint32_t{1} << kLongestCodeword;

struct CodedSymbol {
  uint16_t symbol;
  uint8_t length;
};

// In rising order of symbol, and complete: a lone symbol has length 0.
using CodeLengths = std::span<const CodedSymbol>;

// A codeword's value above a byte that holds its length.
using PackedCodeword = uint32_t;

// Hands out a code's codewords, to its symbols in rising order.
class CodewordAssigner {
 public:
  explicit CodewordAssigner(CodeLengths code);

  PackedCodeword next(uint8_t length) { return next_[length]++ << 8 | length; }

 private:
  std::array<uint32_t, kLongestCodeword + 1> next_{};
};

// A code in the order of the codewords: by length, then by symbol.
using SortedCode = std::span<const CodedSymbol>;

// `storage` has room for the code's symbols, and holds the result.
SortedCode sort_code(CodeLengths code, CodedSymbol* storage);

}  // namespace hufflane::simd
