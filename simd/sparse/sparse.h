// Bytes as a mask and a shorter list (docs/format/sparse.md). Bit i % 8 of the mask's byte i / 8 is
// set where byte i differs from the common value; the list holds those "other" bytes in order.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// The kernels work on one 64-bit word of a mask at a time.
inline constexpr size_t kMaskWordBits = 64;

constexpr size_t mask_size(size_t bytes) { return divide_up(bytes, 8); }
// In memory a mask takes whole words, and its bits past the last byte are zero.
constexpr size_t mask_room(size_t bytes) { return divide_up(bytes, kMaskWordBits) * 8; }

struct MaskCounts {
  size_t others = 0;   // set bits
  size_t changes = 0;  // bits that differ from the one before: few if the others come in runs

  bool operator==(const MaskCounts&) const = default;
};

// Sets bit i where byte i of any of `planes`, which hold `size` bytes each, is not `common`.
MaskCounts mark_others(std::span<const uint8_t* const> planes, size_t size, uint8_t common,
                       uint8_t* mask);

// The set bits of a mask for `size` bytes.
size_t count_others(const uint8_t* mask, size_t size);

// Copies the marked bytes to `others`, which has room for all of `bytes` and may be `bytes` itself.
void gather_others(Bytes bytes, const uint8_t* mask, uint8_t* others);

struct SparseBytes {
  const uint8_t* mask = nullptr;
  Bytes others;  // at least as many as the mask has set bits
  uint8_t common = 0;
};

// Fills `out` from the front of `sparse`, and drops what it used. Every call but the last must take
// a multiple of kMaskWordBits bytes. Reads nothing outside sparse.others.
void expand_front(SparseBytes& sparse, MutableBytes out);

}  // namespace hufflane::simd
