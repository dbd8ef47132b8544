// docs/format/records.md.
#include "tests/reference/parts.h"

namespace hufflane::reference {

Content decode_records(Input body, size_t size, Place place, Features& features) {
  ByteReader reader(body);
  const size_t record_size = reader.byte();
  require(record_size >= 2 && record_size <= size);
  const size_t count = size / record_size;
  const Input tail = reader.take(size - count * record_size);
  features.insert("records");
  if (!tail.empty()) features.insert("records: tail");

  Content content(count * record_size);
  for (size_t k = 0; k < record_size; ++k) {
    const Input list = reader.take(k == record_size - 1 ? reader.left() : reader.integer(3));
    const Content column = decode_parts(list, count, place.in(List::kColumn), features);
    for (size_t i = 0; i < count; ++i) content[i * record_size + k] = column[i];
  }
  append(content, tail);
  return content;
}

}  // namespace hufflane::reference
