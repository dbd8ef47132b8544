// Reads sparse parts and masks (docs/format/sparse.md). Each call returns false or nothing if they
// are invalid. A body is never empty.
#pragma once

#include <optional>

#include "engine/base/buffer.h"
#include "engine/parts/part_kinds.h"
#include "simd/sparse/sparse.h"

namespace hufflane::engine {

class PartDecoder;

[[nodiscard]] bool decode_sparse(Bytes body, PartContext context, PartDecoder& lists, Buffer& room,
                                 MutableBytes content);

// Decodes the mask and the others into `room`, of PartDecoder::room_for(size) bytes, and leaves
// expanding them to the caller.
[[nodiscard]] std::optional<simd::SparseBytes> read_sparse(Bytes body, size_t size,
                                                           PartContext context, PartDecoder& lists,
                                                           uint8_t* room);

// Takes a count and a mask for `size` bytes off the front of `body`, and returns the count. `inner`
// is the context of the mask's list.
[[nodiscard]] std::optional<size_t> take_mask(Bytes& body, size_t size, PartContext inner,
                                              PartDecoder& lists, uint8_t* mask);

}  // namespace hufflane::engine
