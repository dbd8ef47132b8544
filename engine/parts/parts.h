// A block's payload, and each plane of a planes part, is a list of parts. Each part codes some of
// the content with one model (docs/format.md, "Parts").
#pragma once

#include <optional>

#include "engine/parts/part_kinds.h"
#include "simd/ops/bytes.h"

namespace hufflane::engine {

// The last part takes what is left of both content and payload, so it states no sizes.
inline constexpr size_t kLastPartHeaderSize = 1;
inline constexpr size_t kPartHeaderSize = 7;

struct PartHeader {
  PartKind kind;
  size_t header_size;
  size_t body_size;
  size_t content_size;
};

// `front` is the first min(kPartHeaderSize, payload_left) bytes of what is left of the list, or
// more. Returns nothing if the header is invalid or its sizes overrun.
std::optional<PartHeader> read_part_header(Bytes front, size_t payload_left, size_t content_left);

// Calls `decode(kind, body, content)` for each part. False if that fails or the list is invalid.
template <class Decode>
[[nodiscard]] bool for_each_part(Bytes payload, MutableBytes content, Decode decode) {
  while (!content.empty()) {
    const auto part = read_part_header(payload, payload.size(), content.size());
    if (!part || !decode(part->kind, payload.subspan(part->header_size, part->body_size),
                         content.first(part->content_size))) {
      return false;
    }
    payload = payload.subspan(part->header_size + part->body_size);
    content = content.subspan(part->content_size);
  }
  return true;
}

// Writes a list of parts for `content_size` bytes, front to back, never outside `out`.
class PartWriter {
 public:
  PartWriter(MutableBytes out, size_t content_size) : out_(out), content_left_(content_size) {}

  [[nodiscard]] size_t header_size(size_t content_size) const {
    return content_size == content_left_ ? kLastPartHeaderSize : kPartHeaderSize;
  }

  // Where the next part's body goes. Empty if not even its header fits.
  [[nodiscard]] MutableBytes body_room(size_t content_size) const {
    const size_t start = size_ + header_size(content_size);
    return start < out_.size() ? out_.subspan(start) : MutableBytes();
  }

  // Completes the part whose body, of at least one byte, is at the front of body_room.
  void commit(PartKind kind, size_t content_size, size_t body_size);

  // Adds a part by copying its body. False if it does not fit.
  [[nodiscard]] bool add(PartKind kind, size_t content_size, Bytes body);

  [[nodiscard]] size_t size() const { return size_; }

 private:
  MutableBytes out_;
  size_t content_left_;
  size_t size_ = 0;
};

}  // namespace hufflane::engine
