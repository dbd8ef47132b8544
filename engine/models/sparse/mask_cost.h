// What it costs to tell the common bytes from the others, in integer arithmetic.
#pragma once

#include "simd/sparse/sparse.h"

namespace hufflane::engine {

// Under about this share of common bytes, in 256ths, a mask takes longer than the symbols it saves.
inline constexpr size_t kLeastCommonShare = 80;

// In bits, for `size` bytes: with one code for the bytes themselves, and with a coded mask.
size_t dense_flag_bits(size_t size, size_t others);
size_t mask_bits(size_t size, simd::MaskCounts counts);

// About how many symbols the lanes decode for a mask.
size_t mask_symbols(size_t size, simd::MaskCounts counts);

}  // namespace hufflane::engine
