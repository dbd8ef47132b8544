// docs/format/sparse.md.
#include "tests/reference/parts.h"

namespace hufflane::reference {

Mask read_mask(ByteReader& reader, size_t size, Place place, Features& features) {
  const size_t count = reader.integer(3);
  const Input list = reader.take(reader.integer(3));
  const Content bytes = decode_parts(list, (size + 7) / 8, place.in(List::kInner), features);

  BitReader bits(bytes, BitReader::kLeastFirst);
  Mask mask;
  for (size_t i = 0; i < size; ++i) {
    mask.bits.push_back(bits.bit() == 1);
    if (mask.bits.back()) ++mask.count;
  }
  bits.finish_byte();
  require(count >= 1 && count == mask.count);
  return mask;
}

Content decode_sparse(Input body, size_t size, Place place, Features& features) {
  require(place.sparse_parts_around < 3);
  ++place.sparse_parts_around;
  features.insert("sparse: depth " + std::to_string(place.sparse_parts_around));

  ByteReader reader(body);
  const uint8_t common = reader.byte();
  const Mask mask = read_mask(reader, size, place, features);
  const Content others = decode_parts(reader.rest(), mask.count, place.in(List::kInner), features);

  ByteReader unused(others);
  Content content;
  for (const bool bit : mask.bits) content.push_back(bit ? unused.byte() : common);
  return content;
}

}  // namespace hufflane::reference
