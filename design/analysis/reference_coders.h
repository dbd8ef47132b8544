// Two textbook coders, to compare sizes with. Both learn as they go, so neither sends a table.
// A decoder is told the size, reads zeros past the end of its input, and returns some content for
// any input.
#pragma once

#include <vector>

#include "simd/ops/bytes.h"

namespace hufflane::design {

// Keeps the coders' counts well within 32 bits.
inline constexpr size_t kMaxReferenceInput = size_t{1} << 20;

std::vector<uint8_t> adaptive_huffman_encode(Bytes content);
std::vector<uint8_t> adaptive_huffman_decode(Bytes coded, size_t size);

std::vector<uint8_t> arithmetic_encode(Bytes content);
std::vector<uint8_t> arithmetic_decode(Bytes coded, size_t size);

}  // namespace hufflane::design
