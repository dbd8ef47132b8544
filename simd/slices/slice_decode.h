// The decoding kernel of the context and pairs models. One table lookup must wait for the one
// before it, so the content is cut into slices, and several are decoded at once.
#pragma once

#include "simd/slices/step_table.h"

namespace hufflane::simd {

inline constexpr size_t kMaxSlices = 32;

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

// `content` holds whole symbols. Where they are bytes, the first of each slice is already there,
// and has no codeword. `table` is working memory. False if invalid.
[[nodiscard]] bool decode_slices(const Slices& slices, const SliceCodes& codes, StepTable& table,
                                 MutableBytes content);

}  // namespace hufflane::simd
