// docs/format/dictionary.md.
#include "tests/reference/elements.h"
#include "tests/reference/parts.h"

namespace hufflane::reference {

Content decode_dictionary(Input body, size_t size, Place place, Features& features) {
  ByteReader reader(body);
  const size_t layout = reader.byte();
  const size_t entry_count = reader.integer(2) + 1;
  const size_t width = layout % 16;
  require(((width >= 2 && width <= 4) || width == 8) && layout < 128);
  const Ends ends(reader, size, width, layout / 16);
  require(ends.count >= entry_count);
  const size_t index_width = entry_count <= 256 ? 1 : 2;
  const Content entries = decode_parts(reader.take(reader.integer(3)), entry_count * width,
                                       place.in(List::kEntries), features);
  const Content indices =
      decode_parts(reader.rest(), ends.count * index_width, place.in(List::kNumbers), features);

  features.insert("dictionary");
  features.insert("dictionary: width " + std::to_string(width));
  features.insert("dictionary: indices of " + std::to_string(index_width));
  if (!ends.head.empty()) features.insert("dictionary: head");
  if (!ends.tail.empty()) features.insert("dictionary: tail");

  ByteReader unused(indices);
  Content content(ends.head.begin(), ends.head.end());
  while (unused.left() > 0) {
    const size_t k = unused.integer(index_width);
    require(k < entry_count);
    append(content, Input(entries).subspan(k * width, width));
  }
  append(content, ends.tail);
  return content;
}

}  // namespace hufflane::reference
