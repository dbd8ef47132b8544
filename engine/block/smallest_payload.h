#pragma once

#include "engine/base/buffer.h"
#include "engine/parts/parts.h"

namespace hufflane::engine {

// Keeps the smallest of the payloads that are offered for a block. The first is written in place,
// so a level that offers only one copies nothing.
class SmallestPayload {
 public:
  // `room` is large enough for the content as one stored part.
  SmallestPayload(Bytes content, MutableBytes room, Buffer& trial)
      : content_(content), room_(room), trial_(trial) {}

  [[nodiscard]] Bytes content() const { return content_; }

  // `write(parts)` adds parts for all the content, and tells whether they fit. They get less room
  // than the smallest so far took.
  template <class Write>
  void offer(const Write& write) {
    const bool first = size_ == 0;
    const MutableBytes out = first ? room_ : trial_.take(room_.size()).first(size_ - 1);
    PartWriter parts(out, content_.size());
    if (write(parts)) {
      size_ = parts.size();
      if (!first) copy_bytes(out.first(size_), room_.data());
    } else if (first) {
      store();
    }
  }

  // After the first offer.
  [[nodiscard]] size_t size() const { return size_; }

 private:
  void store() {
    PartWriter parts(room_, content_.size());
    copy_bytes(content_, parts.body_room(content_.size()).data());
    parts.commit(PartKind::kStored, content_.size(), content_.size());
    size_ = parts.size();
  }

  Bytes content_;
  MutableBytes room_;
  Buffer& trial_;
  size_t size_ = 0;
};

}  // namespace hufflane::engine
