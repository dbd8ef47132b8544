#pragma once

#include "engine/base/buffer.h"
#include "engine/models/sparse/sparse_format.h"
#include "engine/parts/parts.h"
#include "simd/sparse/sparse.h"

namespace hufflane::engine {

// Reads stored, constant, bytes, sparse and nibbles parts, and lists of them. Keeps its working
// memory. `depth` is the number of sparse parts around; kMaxSparseDepth allows only the first
// three.
class ListDecoder {
 public:
  // The working memory that `locate` needs for `size` bytes.
  static constexpr size_t room_for(size_t size) { return simd::mask_room(size) + size; }

  // These return false or nothing for an invalid part, and for one of another kind.

  [[nodiscard]] bool decode_part(PartKind kind, Bytes body, MutableBytes content, size_t depth);
  [[nodiscard]] bool decode(Bytes list, MutableBytes content, size_t depth);

  // The list's `size` bytes: in the list itself if that is one stored part, or else in `room`.
  [[nodiscard]] std::optional<Bytes> locate_dense(Bytes list, size_t size, uint8_t* room,
                                                  size_t depth);
  // The same, but a list of one constant or sparse part keeps that form (see simd::PlaneSource).
  [[nodiscard]] std::optional<simd::SparseBytes> locate(Bytes list, size_t size, uint8_t* room,
                                                        size_t depth);

  // Takes a count and a mask for `size` bytes off the front of `body`, and returns the count.
  [[nodiscard]] std::optional<size_t> take_mask(Bytes& body, size_t size, uint8_t* mask,
                                                size_t depth);

 private:
  std::optional<simd::SparseBytes> read_sparse(Bytes body, size_t size, uint8_t* room,
                                               size_t depth);

  std::array<Buffer, kMaxSparseDepth> rooms_;
};

}  // namespace hufflane::engine
