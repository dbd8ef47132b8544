// What the parts that read their content as elements have in common.
#pragma once

#include "tests/reference/readers.h"

namespace hufflane::reference {

// Only the low `width` bytes of each count; sums may carry into the others.
using Elements = std::vector<uint64_t>;

// For an odd v, v / 2 + 1 is (v + 1) / 2 without the overflow.
inline uint64_t unzigzag(uint64_t v) { return v % 2 == 0 ? v / 2 : 0 - (v / 2 + 1); }

// What stands around the elements.
struct Ends {
  Ends(ByteReader& reader, size_t size, size_t width, size_t head_size) {
    require(head_size < width && size >= head_size + width);
    count = (size - head_size) / width;
    head = reader.take(head_size);
    tail = reader.take(size - head_size - count * width);
  }

  [[nodiscard]] Content around(const Elements& x, size_t width, bool big_endian) const {
    Content content(head.begin(), head.end());
    for (const uint64_t element : x) {
      for (size_t k = 0; k < width; ++k)
        content.push_back(static_cast<uint8_t>(element >> (8 * (big_endian ? width - 1 - k : k))));
    }
    append(content, tail);
    return content;
  }

  size_t count = 0;
  Input head;
  Input tail;
};

}  // namespace hufflane::reference
