// docs/format/nibbles.md.
#include "tests/reference/parts.h"

namespace hufflane::reference {

Content decode_nibbles(Input body, size_t size, Place place, Features& features) {
  require(place.sparse_parts_around < 3);
  require(size >= 2);
  features.insert("nibbles");

  ByteReader reader(body);
  const size_t count = size / 2;
  const Input lows = reader.take(count);
  const Input tail = reader.take(size % 2);
  const Content highs = decode_parts(reader.rest(), count, place.in(List::kHighs), features);

  Content content;
  for (size_t i = 0; i < count; ++i) {
    content.push_back(static_cast<uint8_t>(16 * (highs[i] % 16) + lows[i] % 16));
    content.push_back(static_cast<uint8_t>(16 * (highs[i] / 16) + lows[i] / 16));
  }
  append(content, tail);
  return content;
}

}  // namespace hufflane::reference
