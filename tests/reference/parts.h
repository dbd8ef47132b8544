// Each function turns a body into exactly `size` bytes of content, or throws a Fault.
#pragma once

#include "tests/reference/readers.h"

namespace hufflane::reference {

// Each sort of list allows its own kinds of part.
enum class List { kPayload, kColumn, kFirstFormPlane, kInner, kHighs, kNumbers, kEntries };

// Where a list of parts stands.
struct Place {
  int version = 1;               // the frame's
  const Table* table = nullptr;  // the one that the frame names
  List list = List::kPayload;
  size_t sparse_parts_around = 0;

  [[nodiscard]] Place in(List inner) const { return {version, table, inner, sparse_parts_around}; }
};

Content decode_parts(Input list, size_t size, Place place, Features& features);

Content decode_bytes(Input body, size_t size, Features& features);
Content decode_planes(Input body, size_t size, Place place, Features& features);
Content decode_context(Input body, size_t size, Features& features);
Content decode_pairs(Input body, size_t size, Features& features);
Content decode_sparse(Input body, size_t size, Place place, Features& features);
Content decode_records(Input body, size_t size, Place place, Features& features);
Content decode_nibbles(Input body, size_t size, Place place, Features& features);
// `earlier` is the content of the block's parts before this one.
Content decode_repeats(Input body, size_t size, Input earlier, Place place, Features& features);
Content decode_scaled(Input body, size_t size, Place place, Features& features);
Content decode_dictionary(Input body, size_t size, Place place, Features& features);

struct Mask {
  std::vector<bool> bits;
  size_t count = 0;  // of the bits that are 1
};

// Reads a mask of `size` bits off the front of `reader`.
Mask read_mask(ByteReader& reader, size_t size, Place place, Features& features);

}  // namespace hufflane::reference
