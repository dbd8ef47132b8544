// The tables through which the kernels see a byte code. The longest codes are numerically smallest,
// so every code's value fits a byte. A symbol's rank is its place by length, then by byte value.
#pragma once

#include "simd/codes/code_sets.h"

namespace hufflane::simd {

struct alignas(64) EncodeTable {
  explicit EncodeTable(const CodeSets& code);

  std::array<uint8_t, 256> value;
  ByteLengths length;
  // Where large lookups are slow, one that gives a slot stands in for those two. Each length has
  // its own rows of 16 slots, so a dense alphabet may not fit.
  std::array<uint8_t, 256> slot;
  std::array<uint8_t, 16> row_length;
  std::array<uint8_t, 16> row_offset;  // value = slot + row_offset, modulo 256
  bool has_slots = false;
  size_t used;  // no byte value from here up has a code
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
  size_t ranks;        // no window gives a rank from here up
};

}  // namespace hufflane::simd
