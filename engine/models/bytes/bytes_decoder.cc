#include "engine/models/bytes/bytes_decoder.h"

#include "engine/models/bytes/bytes_body.h"

namespace hufflane::engine {

bool decode_plain_part(PartKind kind, Bytes body, MutableBytes content) {
  switch (kind) {
    case PartKind::kStored:
      if (body.size() != content.size()) return false;
      copy_bytes(body, content.data());
      return true;
    case PartKind::kConstant:
      if (body.size() != 1) return false;
      std::memset(content.data(), body[0], content.size());
      return true;
    case PartKind::kBytes:
      return read_bytes_body(body, content);
    default:
      return false;
  }
}

}  // namespace hufflane::engine
