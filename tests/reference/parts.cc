// docs/format.md, "Parts".
#include "tests/reference/parts.h"

namespace hufflane::reference {
namespace {

enum Kind {
  kStored,
  kConstant,
  kBytes,
  kPlanes,
  kContext,
  kPairs,
  kShared,
  kSparse,
  kRecords,
  kNibbles,
  kRepeats,
  kScaled,
  kDictionary
};

int last_kind(int version) {
  return version == 1 ? kShared : version == 2 ? kNibbles : kDictionary;
}

bool may_occur(int kind, List list) {
  switch (list) {
    case List::kPayload:
      return true;
    case List::kEntries:
      return kind == kScaled || may_occur(kind, List::kNumbers);
    case List::kNumbers:
      return kind == kRecords || may_occur(kind, List::kColumn);
    case List::kColumn:
      return kind <= kBytes || kind == kSparse || kind == kNibbles || kind == kPlanes;
    case List::kInner:
      return kind <= kBytes || kind == kSparse || kind == kNibbles;
    default:
      return kind <= kBytes;
  }
}

Content decode_part(int kind, Input body, size_t size, Input earlier, Place place,
                    Features& features) {
  require(!body.empty());
  require(kind <= last_kind(place.version) && may_occur(kind, place.list));
  if (place.list == List::kColumn) features.insert("column: kind " + std::to_string(kind));
  if (place.list == List::kInner) features.insert("inner list: kind " + std::to_string(kind));
  if (place.list == List::kNumbers) features.insert("number list: kind " + std::to_string(kind));
  if (place.list == List::kEntries) features.insert("entries: kind " + std::to_string(kind));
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
      return decode_planes(body, size, place, features);
    case kContext:
      return decode_context(body, size, features);
    case kPairs:
      return decode_pairs(body, size, features);
    case kShared:
      require(place.table != nullptr);
      features.insert(body.back() == 0 ? "shared: raw" : "shared: coded");
      require(decode_string(*place.table, body, size, content) == HFL_OK);
      break;
    case kSparse:
      return decode_sparse(body, size, place, features);
    case kRecords:
      return decode_records(body, size, place, features);
    case kNibbles:
      return decode_nibbles(body, size, place, features);
    case kRepeats:
      return decode_repeats(body, size, earlier, place, features);
    case kScaled:
      return decode_scaled(body, size, place, features);
    case kDictionary:
      return decode_dictionary(body, size, place, features);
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
    const Input body = reader.take(body_size);
    append(content, decode_part(kind % 128, body, content_size, content, place, features));
  }
  return content;
}

}  // namespace hufflane::reference
