// The encoding kernels of the context and pairs models. Both work on pairs of neighbouring bytes,
// each read as a little-endian 16-bit value: the one on every such pair, the other on every second.
#pragma once

#include "simd/ops/bit_string.h"
#include "simd/slices/prefix_code.h"

namespace hufflane::simd {

inline constexpr size_t kPairValues = size_t{1} << 16;
using PairTable = std::array<uint32_t, kPairValues>;

enum class Pairing { kOverlapping, kDisjoint };

// Replaces `counts` by those of the pairs in `data`.
void count_pairs(Bytes data, Pairing pairing, PairTable& counts);

// Lists the pairs whose count is not zero, in rising order, and returns their number.
size_t list_pairs(const PairTable& counts, std::span<uint16_t, kPairValues> pairs);

// Appends the PackedCodeword of each pair in `data`. Their `mean_length` affects only the speed.
void write_pairs(Bytes data, Pairing pairing, const PairTable& codewords, size_t mean_length,
                 BitWriter& out);

// The rows of a matrix given to weigh_columns are padded to a multiple of this.
inline constexpr size_t kColumnGroup = 32;

// Multiplies the row vector `weights` by `matrix`, which has sums.size() columns.
void weigh_columns(std::span<const uint32_t> weights, const uint32_t* matrix,
                   std::span<uint32_t> sums);

}  // namespace hufflane::simd
