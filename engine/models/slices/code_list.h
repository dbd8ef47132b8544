// The stored form of one or more codes over the same symbols (docs/format/bit-strings.md).
#pragma once

#include <vector>

#include "engine/code/huffman_lengths.h"
#include "simd/ops/bit_string.h"
#include "simd/slices/prefix_code.h"

namespace hufflane::engine {

// Keeps its working memory.
class CodeList {
 public:
  // Empties the list, and makes room for `codes` codes of up to `symbols` symbols each.
  void reset(size_t codes, size_t symbols);

  // Appends the Huffman code for `symbols` (rising, at least one) with these nonzero counts.
  // Returns the bits that their codewords take.
  size_t add(std::span<const uint16_t> symbols, std::span<const uint32_t> counts);

  void write(simd::BitWriter& out);

  // Appends `codes` codes over symbols below `alphabet_size`. False if they are invalid, or have
  // more than `max_symbols` symbols between them.
  [[nodiscard]] bool read(simd::BitReader& in, size_t codes, size_t alphabet_size,
                          size_t max_symbols);

  [[nodiscard]] simd::CodeLengths operator[](size_t index) const {
    return simd::CodeLengths(symbols_).subspan(bounds_[index], bounds_[index + 1] - bounds_[index]);
  }

 private:
  template <class Visit>
  void for_each_token(Visit visit) const;

  std::vector<simd::CodedSymbol> symbols_;
  std::vector<size_t> bounds_;
  std::vector<uint8_t> lengths_;
  LengthBuilder builder_;
};

}  // namespace hufflane::engine
