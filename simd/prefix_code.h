// Complete canonical codes over up to 65,536 symbols (docs/format/bit-strings.md, "Codes").
#pragma once

#include <algorithm>

#include "simd/bytes.h"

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
using Codeword = uint32_t;

// Hands out a code's codewords, to its symbols in rising order.
class CodewordDealer {
 public:
  explicit CodewordDealer(CodeLengths code);

  Codeword next(uint8_t length) { return next_[length]++ << 8 | length; }

 private:
  std::array<uint32_t, kLongestCodeword + 1> next_{};
};

// Decodes by comparison, which takes little setting up. Faster tables are filled from it.
class PrefixDecoder {
 public:
  // `storage` has room for the code's symbols, and must last as long as this is used.
  void assign(CodeLengths code, uint16_t* storage);

  // The codeword at the top of `window`, known to have at least `length` bits.
  [[nodiscard]] CodedSymbol decode(uint64_t window, unsigned length = 0) const {
    const auto top = static_cast<uint32_t>(window >> (64 - kLongestCodeword));
    while (top >= ends_[length]) ++length;
    const uint32_t rank = (top >> (kLongestCodeword - length)) + rank_offsets_[length];
    return {symbols_[rank], static_cast<uint8_t>(length)};
  }

  // The part of kCodeSpace that codewords of more than `length` bits take.
  [[nodiscard]] uint32_t space_beyond(unsigned length) const { return kCodeSpace - ends_[length]; }

  // For each value of a window's first `bits` bits, stores its symbol above a byte that holds the
  // length. Where the codeword is longer than `bits`, that is the least length it can have.
  template <class Entry>
  void fill_lookup(unsigned bits, Entry* lookup) const {
    const uint16_t* symbol = symbols_;
    size_t index = 0;
    for (unsigned length = 0; length <= kLongestCodeword; ++length) {
      const size_t end = divide_up(ends_[length], kCodeSpace >> bits);
      const size_t run = length < bits ? size_t{1} << (bits - length) : 1;
      for (; index < end; index += run) {
        const unsigned high = length <= bits ? *symbol++ : 0;
        std::fill_n(lookup + index, run, static_cast<Entry>(high << 8 | length));
      }
    }
  }

 private:
  // By length: where its codewords end in kCodeSpace, and what turns their values into ranks.
  std::array<uint32_t, kLongestCodeword + 1> ends_{};
  std::array<uint32_t, kLongestCodeword + 1> rank_offsets_{};
  const uint16_t* symbols_ = nullptr;  // in the order of their codewords
};

}  // namespace hufflane::simd
