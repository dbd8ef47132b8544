// docs/format.md, "Parts".
#include "tests/reference/parts.h"

namespace hufflane::reference {
namespace {

enum Kind { kStored, kConstant, kBytes, kPlanes, kContext, kPairs, kShared };

Content decode_part(int kind, Input body, size_t size, Place place, Features& features) {
  require(!body.empty());
  require(!place.in_plane || kind <= kBytes);
  Content content;
  switch (kind) {
    case kStored:
      features.insert("stored");
      append(content, body);
      break;
    case kConstant:
      features.insert("constant");
      require(body.size() == 1);
      content.assign(size, body[0]);
      break;
    case kBytes:
      return decode_bytes(body, size, features);
    case kPlanes:
      return decode_planes(body, size, features);
    case kContext:
      return decode_context(body, size, features);
    case kPairs:
      return decode_pairs(body, size, features);
    case kShared:
      require(place.table != nullptr);
      features.insert(body.back() == 0 ? "shared: raw" : "shared: coded");
      require(decode_string(*place.table, body, size, content) == HFL_OK);
      break;
    default:
      throw Fault{HFL_ERROR_CORRUPT};
  }
  require(content.size() == size);
  return content;
}

}  // namespace

Content decode_parts(Input list, size_t size, Place place, Features& features) {
  ByteReader reader(list);
  Content content;
  while (content.size() < size) {
    const int kind = reader.byte();
    size_t content_size = size - content.size();
    size_t body_size = reader.left();
    if (kind >= 128) {
      features.insert("several parts");
      content_size = reader.integer(3);
      body_size = reader.integer(3);
      require(content_size >= 1 && content_size < size - content.size());
      require(body_size < reader.left());
    }
    append(content, decode_part(kind % 128, reader.take(body_size), content_size, place, features));
  }
  return content;
}

}  // namespace hufflane::reference
