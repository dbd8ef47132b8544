// Lists of parts that follow one another in a body. Each but the last is preceded by its size.
#pragma once

#include "engine/parts/parts.h"

namespace hufflane::engine {

// Of a list's size, and of the other counts and distances in a body.
inline constexpr size_t kSizeFieldWidth = 3;

// The readers drop what they return from the front of `body`; nothing if that is too short.

inline std::optional<Bytes> take_bytes(Bytes& body, size_t size) {
  if (size > body.size()) return std::nullopt;
  const Bytes front = body.first(size);
  body = body.subspan(size);
  return front;
}

inline std::optional<size_t> take_size_field(Bytes& body) {
  const std::optional<Bytes> field = take_bytes(body, kSizeFieldWidth);
  return field ? std::optional<size_t>(load_le(field->data(), kSizeFieldWidth)) : std::nullopt;
}

inline std::optional<Bytes> take_list(Bytes& body, bool is_last) {
  const std::optional<size_t> size = is_last ? body.size() : take_size_field(body);
  return size ? take_bytes(body, *size) : std::nullopt;
}

// Fills a body from the front, and never writes outside it. Each call fails if there is no room.
class BodyWriter {
 public:
  explicit BodyWriter(MutableBytes body) : body_(body) {}

  // Where the caller is to put `size` bytes, or null.
  [[nodiscard]] uint8_t* reserve(size_t size) {
    if (size > body_.size() - size_) return nullptr;
    size_ += size;
    return body_.data() + size_ - size;
  }

  [[nodiscard]] bool add(Bytes bytes) {
    uint8_t* const place = reserve(bytes.size());
    if (place != nullptr) copy_bytes(bytes, place);
    return place != nullptr;
  }

  [[nodiscard]] bool add_size_field(size_t value) {
    uint8_t* const place = reserve(kSizeFieldWidth);
    if (place != nullptr) store_le(place, value, kSizeFieldWidth);
    return place != nullptr;
  }

  // `write(parts)` adds the list's parts, and tells whether they fit.
  template <class Write>
  [[nodiscard]] bool add_list(size_t content_size, bool is_last, const Write& write) {
    const size_t field_width = is_last ? 0 : kSizeFieldWidth;
    uint8_t* const field = reserve(field_width);
    PartWriter parts(body_.subspan(size_), content_size);
    if (field == nullptr || !write(parts)) return false;
    store_le(field, parts.size(), field_width);
    size_ += parts.size();
    return true;
  }

  [[nodiscard]] size_t size() const { return size_; }

 private:
  MutableBytes body_;
  size_t size_ = 0;
};

// Adds a part whose body `encode` writes and returns the size of, if that is below the content's.
template <class Encode>
[[nodiscard]] bool add_coded_part(PartWriter& parts, PartKind kind, size_t content_size,
                                  const Encode& encode) {
  const MutableBytes room = parts.body_room(content_size);
  const std::optional<size_t> size =
      encode(room.size() < content_size ? room : room.first(content_size - 1));
  if (size) parts.commit(kind, content_size, *size);
  return size.has_value();
}

}  // namespace hufflane::engine
