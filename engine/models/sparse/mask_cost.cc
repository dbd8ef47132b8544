#include "engine/models/sparse/mask_cost.h"

#include <algorithm>

#include "engine/base/fixed_log.h"

namespace hufflane::engine {
namespace {

// The entropy of `size` independent bits, of which `ones` are set.
size_t bit_entropy(size_t size, size_t ones) {
  ones = std::min(ones, size);
  const size_t zeros = size - ones;
  return (size * fixed_log2(size) - ones * fixed_log2(ones) - zeros * fixed_log2(zeros)) >>
         kLogFractionBits;
}

}  // namespace

size_t dense_flag_bits(size_t size, size_t others) {
  return 2 * others < size ? size : bit_entropy(size, others);
}

// A code for mask bytes knows each bit's predecessor, but for one bit in eight.
size_t mask_bits(size_t size, simd::MaskCounts counts) {
  const size_t runs = divide_up(counts.changes, 2);
  const size_t given_predecessor =
      bit_entropy(counts.others, runs) + bit_entropy(size - counts.others, runs);
  return (7 * given_predecessor + bit_entropy(size, counts.others)) / 8;
}

// Where most mask bytes are alike, the mask is itself sparse.
size_t mask_symbols(size_t size, simd::MaskCounts counts) {
  return std::min(simd::mask_size(size), counts.others + size / 64);
}

}  // namespace hufflane::engine
