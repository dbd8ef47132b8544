// docs/format/planes.md.
#include "tests/reference/parts.h"

namespace hufflane::reference {
namespace {

std::vector<Content> read_planes(ByteReader& reader, size_t width, size_t count, size_t raw_mask,
                                 Features& features) {
  std::vector<Content> planes(width);
  std::vector<size_t> listed;
  for (size_t k = 0; k < width; ++k) {
    if ((raw_mask >> k & 1) == 1) {
      features.insert("planes: raw");
      append(planes[k], reader.take(count));
    } else {
      features.insert("planes: listed");
      listed.push_back(k);
    }
  }
  for (const size_t k : listed) {
    const size_t list_size = k == listed.back() ? reader.left() : reader.integer(3);
    planes[k] = decode_parts(reader.take(list_size), count, {.in_plane = true}, features);
  }
  require(reader.left() == 0);
  return planes;
}

uint64_t move_sign(uint64_t v, size_t width) {
  const size_t low_bits = 8 * width - 16;
  const uint64_t top = v >> low_bits;
  const uint64_t rotated = top >> 1 | (top & 1) << 15;
  return v ^ (top ^ rotated) << low_bits;
}

uint64_t residual(uint64_t v, size_t width) {
  const uint64_t low_bytes = (uint64_t{1} << (8 * width - 8)) - 1;
  return v >> (8 * width - 1) == 1 ? v ^ low_bytes : v;
}

}  // namespace

Content decode_planes(Input body, size_t size, Features& features) {
  ByteReader reader(body);
  const size_t layout = reader.byte();
  const size_t distance = reader.byte();
  const size_t raw_mask = reader.byte();
  const size_t width = size_t{1} << (layout % 4);
  const size_t head_size = layout / 4 % 8;
  const bool sign_move = layout / 32 % 2 == 1;
  require(layout < 64 && head_size < width && raw_mask >> width == 0);
  require(!sign_move || (width > 1 && distance == 0));
  require(size >= head_size + width);
  const size_t count = (size - head_size) / width;
  const Input head = reader.take(head_size);
  const Input tail = reader.take(size - head_size - count * width);
  const std::vector<Content> planes = read_planes(reader, width, count, raw_mask, features);

  features.insert("planes: width " + std::to_string(width));
  features.insert(sign_move      ? "planes: sign move"
                  : distance > 0 ? "planes: delta"
                                 : "planes: plain");
  if (!head.empty()) features.insert("planes: head");
  if (!tail.empty()) features.insert("planes: tail");

  std::vector<uint64_t> x(count);
  for (size_t i = 0; i < count; ++i) {
    for (size_t k = 0; k < width; ++k) x[i] |= uint64_t{planes[k][i]} << (8 * k);
    if (sign_move) x[i] = move_sign(x[i], width);
    if (distance > 0) x[i] = residual(x[i], width) + (i < distance ? 0 : x[i - distance]);
  }

  Content content(head.begin(), head.end());
  for (const uint64_t element : x) append_integer(content, element, width);
  append(content, tail);
  return content;
}

}  // namespace hufflane::reference
