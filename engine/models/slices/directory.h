// The front of a context or pairs body: how many slices there are, and where their codewords start
// (docs/format/bit-strings.md, "Slices").
#pragma once

#include "simd/slices/pair_encode.h"
#include "simd/slices/slice_decode.h"

namespace hufflane::engine {

// More slices decode faster, but a short content is not worth the directory entries. At these
// sizes an entry is at most 3 bytes in 512 of content.
constexpr size_t choose_slice_count(size_t content_size) {
  if (content_size < 2 << 10) return 1;
  if (content_size < 16 << 10) return 4;
  return content_size < 128 << 10 ? 16 : simd::kMaxSlices;
}

inline constexpr size_t kSliceStartSize = 3;

// A block's size. The bit at which a slice starts must fit its field.
inline constexpr size_t kMaxSlicedContent = size_t{1} << 19;
static_assert(kMaxSlicedContent * simd::kLongestCodeword < size_t{1} << (8 * kSliceStartSize));

constexpr size_t directory_size(size_t slices) { return 1 + (slices - 1) * kSliceStartSize; }

// Fills in `slices`, whose `bits` become all that follows the directory; the first slice's start
// is left to the caller. False if the directory is cut, or has more slices than `symbols`.
[[nodiscard]] bool read_directory(Bytes body, size_t symbols, simd::Slices& slices);

// Appends to `out` the codewords of each of the content's `slices`, which take `bits` in all, and
// writes the directory at `directory`.
void write_slices(Bytes content, size_t slices, simd::Pairing pairing,
                  const simd::PairTable& codewords, size_t bits, simd::BitWriter& out,
                  uint8_t* directory);

}  // namespace hufflane::engine
