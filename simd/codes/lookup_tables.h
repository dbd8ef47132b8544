// The tables through which the kernels see a byte code. The longest codes are numerically smallest,
// so every code's value fits a byte. A symbol's rank is its place by length, then by byte value.
//
// A code is monotone if its symbols are neighbouring byte values whose lengths never fall. Then
// symbol = rank + the first symbol, and neither direction needs a table.
#pragma once

#include "simd/codes/code_sets.h"

namespace hufflane::simd {

// What one byte shuffle can look into. A byte's row is its high nibble.
inline constexpr int kRowSize = 16;
inline constexpr size_t kAllRows = 256 / kRowSize;

struct alignas(64) EncodeTable {
  explicit EncodeTable(const CodeSets& code);

  // Where large lookups are slow (AVX2, 128-bit x86 and NEON), at most one stands in for those of
  // `value` and `length`.
  enum class Form {
    kSlots,     // `place` gives a slot
    kRanks,     // `place` gives the rank, since the slots would not fit a byte
    kMonotone,  // a subtraction gives the rank
  };

  // Each length has its own rows of 16 slots.
  struct Slots {
    std::array<uint8_t, kAllRows> row_length;
    std::array<uint8_t, kAllRows> row_offset;  // value = slot + row_offset, modulo 256
  };

  struct ByRank {
    // A code with more than 16 symbols has at least 5 bits at rank 15.
    static constexpr size_t kMaxLimits = kMaxCodeLength - 5;

    std::array<uint8_t, kRowSize> first_lengths;
    // value = rank_base[length] - rank, modulo 256.
    std::array<uint8_t, kMaxCodeLength + 1> rank_base;
    // By row of ranks: how much longer the code of its first rank is than that of rank 15.
    std::array<uint8_t, kAllRows> row_steps;
    // By row from the second on: its last rank before each step up in length, then its very last.
    std::array<std::array<uint8_t, kAllRows>, kMaxLimits> limits;
    // By how much the length steps up there. A code that skips no length has only ones.
    std::array<std::array<uint8_t, kAllRows>, kMaxLimits> rises;
    size_t limit_count;  // the most in one row
    bool rises_by_ones;
  };

  std::array<uint8_t, 256> value;
  ByteLengths length;
  uint32_t row_set;  // bit r: some symbol lies in row r

  alignas(64) std::array<uint8_t, 256> place;
  Form form;
  uint8_t first_symbol;
  Slots slots;
  ByRank by_rank;
};

struct alignas(64) DecodeTable {
  explicit DecodeTable(const CodeSets& code);

  // Of the code at the top of a 16-bit window.
  [[nodiscard]] uint32_t length_of(uint16_t window) const {
    uint32_t length = bucket_length[window >> (16 - kBucketBits)];
    for (size_t i = 0; i < limit_count; ++i) length += window < limits[i] ? 1 : 0;
    return length;
  }
  [[nodiscard]] uint8_t symbol_of(uint16_t window, uint32_t length) const {
    return symbol[static_cast<uint8_t>(rank_base[length] - (uint32_t{window} << length >> 16))];
  }

  // By rank; 0 past the last symbol.
  std::array<uint8_t, 256> symbol;
  // A 16-bit window's code is as long as its bucket says, plus one for each limit that it is below.
  std::array<uint8_t, kBuckets> bucket_length;
  // rank = rank_base[length] - value, modulo 256.
  std::array<uint8_t, kMaxCodeLength + 1> rank_base;
  std::array<uint16_t, kMaxCodeLength - kBucketBits> limits;
  size_t limit_count;  // 0 for an aligned code
  size_t symbols;
  size_t ranks;  // no window gives a rank from here up; those from `symbols` up are the gap
  bool monotone;
};

}  // namespace hufflane::simd
