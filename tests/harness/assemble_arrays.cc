#include "tests/harness/assembler.h"

namespace hufflane::harness {
namespace {

// Each list but the last has a size field.
void append_lists(Data& body, const std::vector<Parts>& lists) {
  for (const Parts& list : lists) {
    (&list == &lists.back() ? append : append_sized)(body, part_list(list).payload);
  }
}

// Also fills in the raw mask, which is the body's third byte in both forms.
void append_planes(Data& body, const std::vector<Parts>& planes) {
  std::vector<Parts> listed;
  for (size_t k = 0; k < planes.size(); ++k) {
    if (planes[k].size() == 1 && planes[k][0].kind == kStored) {
      body[2] |= static_cast<uint8_t>(1 << k);
      append(body, planes[k][0].body);
    } else {
      listed.push_back(planes[k]);
    }
  }
  append_lists(body, listed);
}

}  // namespace

Part planes_part(Rng& rng, PlanesLayout layout, const std::vector<Parts>& planes) {
  Data body;
  append_integer(body,
                 std::countr_zero(layout.width) + 4 * layout.head + (layout.sign_move ? 32 : 0), 1);
  body.push_back(layout.distance);
  body.push_back(0);
  append(body, stored_part(rng, layout.head + layout.tail).body);
  append_planes(body, planes);
  return {kPlanes, layout.head + layout.width * part_list(planes[0]).size + layout.tail, body};
}

Part second_form_part(Rng& rng, const SecondForm& form, const std::vector<Parts>& planes) {
  BitWriter header(BitWriter::kLeastFirst);
  header.bit(form.big_endian);
  header.bit(form.mask.has_value());
  header.field(form.head, 3);
  header.bit(form.sign_move);
  header.field(0b10, 2);
  header.field(form.width, 4);
  header.field(form.distances.size(), 4);
  header.field(0, 8);
  for (const size_t distance : form.distances) header.field(distance, 24);

  Data body = header.bytes();
  append(body, stored_part(rng, form.head + form.tail).body);
  if (form.mask) append(body, mask_field(*form.mask));
  append_planes(body, planes);
  const size_t count = form.mask ? form.mask->size : part_list(planes[0]).size;
  return {kPlanes, form.head + form.width * count + form.tail, body};
}

Part nibbles_part(Rng& rng, const Parts& highs, size_t tail) {
  const Block list = part_list(highs);
  Data body = stored_part(rng, list.size + tail).body;
  append(body, list.payload);
  return {kNibbles, 2 * list.size + tail, body};
}

Part records_part(Rng& rng, const std::vector<Parts>& columns, size_t tail) {
  Data body = {static_cast<uint8_t>(columns.size())};
  append(body, stored_part(rng, tail).body);
  append_lists(body, columns);
  return {kRecords, columns.size() * part_list(columns[0]).size + tail, body};
}

}  // namespace hufflane::harness
