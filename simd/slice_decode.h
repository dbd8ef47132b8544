// The decoding kernels of the context and pairs models. One table lookup must wait for the one
// before it, so the content is cut into slices, and several are decoded at once.
#pragma once

#include "simd/prefix_code.h"

namespace hufflane::simd {

inline constexpr size_t kMaxSlices = 32;
// Slices decoded at once: as many as x86-64 has registers for.
inline constexpr size_t kSliceGroup = 6;

// Where each slice's codewords start in `bits`. They must end where the next slice's start, and
// the last slice's must leave nothing but the zeros that fill its last byte.
struct Slices {
  Bytes bits;
  size_t count = 0;  // 1 to kMaxSlices, and no more than the content has symbols
  std::array<size_t, kMaxSlices> starts{};
};

// Slice `index` of `count` over `content`, whose symbols have `width` bytes.
template <class Byte>
std::span<Byte> slice_of(std::span<Byte> content, size_t width, size_t count, size_t index) {
  const size_t size = content.size() / width / count * width;
  return index + 1 < count ? content.subspan(index * size, size) : content.subspan(index * size);
}

inline constexpr unsigned kContextLookupBits = 10;

struct ContextCode {
  std::array<uint16_t, size_t{1} << kContextLookupBits> lookup;
  PrefixDecoder decoder;
};

// By previous byte. Every byte that can be decoded, or that starts a slice, must have a code.
using ContextCodes = std::array<const ContextCode*, 256>;

inline constexpr unsigned kNarrowPairLookupBits = 11;
inline constexpr unsigned kWidePairLookupBits = 14;

struct PairCode {
  std::array<uint32_t, size_t{1} << kWidePairLookupBits> lookup;
  unsigned lookup_bits;  // narrow or wide
  PrefixDecoder decoder;
};

// The first byte of each slice is already in `content`, and has no codeword. False if invalid.
[[nodiscard]] bool decode_context_slices(const Slices& slices, const ContextCodes& codes,
                                         MutableBytes content);

// `content` has an even size. False if invalid.
[[nodiscard]] bool decode_pair_slices(const Slices& slices, const PairCode& code,
                                      MutableBytes content);

}  // namespace hufflane::simd
