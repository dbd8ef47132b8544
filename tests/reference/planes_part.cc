// docs/format/planes.md.
#include "tests/reference/elements.h"
#include "tests/reference/parts.h"

namespace hufflane::reference {
namespace {

// Reads the planes, which end the body, and joins them into `count` values.
Elements read_values(ByteReader& reader, size_t width, size_t count, size_t raw_mask, Place place,
                     Features& features) {
  const std::string form = place.list == List::kInner ? "planes 2: " : "planes: ";
  std::vector<Content> planes(width);
  std::vector<size_t> listed;
  for (size_t k = 0; k < width; ++k) {
    if ((raw_mask >> k & 1) == 1) {
      features.insert(form + "raw");
      append(planes[k], reader.take(count));
    } else {
      features.insert(form + "listed");
      listed.push_back(k);
    }
  }
  for (const size_t k : listed) {
    const size_t list_size = k == listed.back() ? reader.left() : reader.integer(3);
    planes[k] = decode_parts(reader.take(list_size), count, place, features);
  }
  require(reader.left() == 0);
  features.insert(form + "width " + std::to_string(width));

  Elements values(count);
  for (size_t k = 0; k < width; ++k) {
    for (size_t i = 0; i < count; ++i) values[i] |= uint64_t{planes[k][i]} << (8 * k);
  }
  return values;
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

Content decode_first_form(Input body, size_t size, Place place, Features& features) {
  ByteReader reader(body);
  const size_t layout = reader.byte();
  const size_t distance = reader.byte();
  const size_t raw_mask = reader.byte();
  const size_t width = size_t{1} << (layout % 4);
  const bool sign_move = layout / 32 % 2 == 1;
  require(layout < 64 && raw_mask >> width == 0);
  require(!sign_move || (width > 1 && distance == 0));
  const Ends ends(reader, size, width, layout / 4 % 8);
  Elements x =
      read_values(reader, width, ends.count, raw_mask, place.in(List::kFirstFormPlane), features);

  features.insert(sign_move      ? "planes: sign move"
                  : distance > 0 ? "planes: delta"
                                 : "planes: plain");
  if (!ends.head.empty()) features.insert("planes: head");
  if (!ends.tail.empty()) features.insert("planes: tail");

  for (size_t i = 0; i < x.size(); ++i) {
    if (sign_move) x[i] = move_sign(x[i], width);
    if (distance > 0) x[i] = residual(x[i], width) + (i < distance ? 0 : x[i - distance]);
  }
  return ends.around(x, width, false);
}

// The fields of the second form that come before the head.
struct SecondFormHeader {
  explicit SecondFormHeader(ByteReader& reader) {
    const size_t layout = reader.byte();
    const size_t shape = reader.byte();
    raw_mask = reader.byte();
    big_endian = layout % 2 == 1;
    masked = layout / 2 % 2 == 1;
    head_size = layout / 4 % 8;
    sign_move = layout / 32 % 2 == 1;
    width = shape % 16;
    distances.resize(shape / 16);
    require(layout / 64 % 2 == 0);
    require(((width >= 1 && width <= 4) || width == 8) && distances.size() <= 3);
    require(!big_endian || width > 1);
    require(!sign_move || (width != 1 && width != 3 && distances.empty()));
    require(raw_mask >> width == 0);
    for (size_t& distance : distances) {
      distance = reader.integer(3);
      require(distance >= 1);
    }
  }

  bool big_endian = false;
  bool masked = false;
  bool sign_move = false;
  size_t head_size = 0;
  size_t width = 0;
  size_t raw_mask = 0;
  std::vector<size_t> distances;
};

Content decode_second_form(Input body, size_t size, Place place, Features& features) {
  ByteReader reader(body);
  const SecondFormHeader header(reader);
  const Ends ends(reader, size, header.width, header.head_size);
  const Mask mask = header.masked ? read_mask(reader, ends.count, place, features)
                                  : Mask{std::vector<bool>(ends.count, true), ends.count};
  const Elements values = read_values(reader, header.width, mask.count, header.raw_mask,
                                      place.in(List::kInner), features);

  features.insert(header.big_endian ? "planes 2: big-endian" : "planes 2: little-endian");
  features.insert(header.masked ? "planes 2: masked" : "planes 2: unmasked");
  features.insert("planes 2: deltas " + std::to_string(header.distances.size()));
  if (header.sign_move) features.insert("planes 2: sign move");
  if (!ends.head.empty()) features.insert("planes 2: head");
  if (!ends.tail.empty()) features.insert("planes 2: tail");

  Elements x;
  size_t used = 0;
  for (const bool bit : mask.bits) x.push_back(bit ? values[used++] : 0);
  for (uint64_t& element : x) {
    if (header.sign_move) element = move_sign(element, header.width);
    if (!header.distances.empty()) element = unzigzag(element);
  }
  for (const size_t distance : header.distances) {
    for (size_t i = distance; i < x.size(); ++i) x[i] += x[i - distance];
  }
  return ends.around(x, header.width, header.big_endian);
}

}  // namespace

Content decode_planes(Input body, size_t size, Place place, Features& features) {
  const bool second_form = place.version >= 2 && ByteReader(body).byte() >= 128;
  return second_form ? decode_second_form(body, size, place, features)
                     : decode_first_form(body, size, place, features);
}

}  // namespace hufflane::reference
