#include <algorithm>
#include <tuple>

#include "tests/harness/assembler.h"

namespace hufflane::harness {
namespace {

// Near a power of two or of ten, where conversions and rounding change their ways, or any.
uint64_t random_magnitude(Rng& rng) {
  constexpr std::array<size_t, 10> kEdges = {15, 16, 24, 31, 32, 51, 52, 53, 63, 64};
  uint64_t value = 1;
  switch (rng.below(4)) {
    case 0:
      return rng.size_up_to(100);
    case 1:
      for (size_t digits = rng.size_up_to(20) - 1; digits > 0; --digits) value *= 10;
      return value;
    case 2:
      value = uint64_t{2} << (kEdges[rng.below(kEdges.size())] - 1);
      return value + (rng.one_in(2) ? rng.size_up_to(4) - 1 : 0 - rng.size_up_to(300));
    default:
      value = rng();
      return value >> rng.below(64);
  }
}

// In the fewest bytes that hold its low `bits` bits, or in more.
Sized random_sized(Rng& rng, uint64_t value, size_t bits) {
  const size_t fewest = std::min<size_t>((bits + 7) / 8, 8);
  return {value, rng.one_in(2) ? fewest : rng.from(fewest, 8)};
}

// Sets the head and the tail, and returns the number of elements.
template <class Fields>
size_t fit_ends(Rng& rng, Fields& fields, size_t size) {
  fields.head = rng.below(std::min(fields.width, size - fields.width + 1));
  fields.tail = (size - fields.head) % fields.width;
  return (size - fields.head) / fields.width;
}

}  // namespace

Part scaled_part(Rng& rng, const ScaledFields& fields) {
  BitWriter header(BitWriter::kLeastFirst);
  header.field(std::countr_zero(fields.width), 2);
  header.field(fields.head, 3);
  header.bit(fields.big_endian);
  header.field(fields.form, 2);
  header.field(std::countr_zero(fields.integer_width), 2);
  header.field(fields.corrections.empty() ? 0 : 1, 2);
  const std::array numbers = {fields.base, fields.step, fields.divisor};
  for (const Sized& number : numbers) header.field(number.size, 4);

  Data body = header.bytes();
  for (const Sized& number : numbers) {
    const size_t end = body.size() + number.size;
    append_integer(body, number.value, 8);
    body.resize(end);
  }
  append(body, stored_part(rng, fields.head + fields.tail).body);
  if (!fields.corrections.empty()) {
    append_integer(body, fields.exception_count, 3);
    append_sized(body, part_list(fields.corrections).payload);
  }
  if (!fields.exceptions.empty()) append_sized(body, part_list(fields.exceptions).payload);
  const Block integers = part_list(fields.integers);
  append(body, integers.payload);
  const size_t count = integers.size / fields.integer_width;
  return {kScaled, fields.head + count * fields.width + fields.tail, body};
}

Part dictionary_part(Rng& rng, const DictionaryFields& fields) {
  Data body;
  append_integer(body, fields.width + 16 * fields.head, 1);
  append_integer(body, fields.entry_count - 1, 2);
  append(body, stored_part(rng, fields.head + fields.tail).body);
  append_sized(body, part_list(fields.entries).payload);
  const Block indices = part_list(fields.indices);
  append(body, indices.payload);
  const size_t count = indices.size / (fields.entry_count <= 256 ? 1 : 2);
  return {kDictionary, fields.head + count * fields.width + fields.tail, body};
}

Data index_bytes(const std::vector<size_t>& indices, size_t entry_count) {
  Data bytes;
  for (const size_t index : indices) append_integer(bytes, index, entry_count <= 256 ? 1 : 2);
  return bytes;
}

void choose_formula(Rng& rng, ScaledFields& fields) {
  const uint64_t base = rng.one_in(8) ? 0 : random_magnitude(rng);
  const size_t base_bits = base == 0 ? 0 : std::bit_width(base) + 1;
  const bool negative = rng.one_in(2);
  fields.base = random_sized(rng, negative ? 0 - base : base, base_bits);
  const uint64_t step = rng.one_in(3) ? 1 : rng.one_in(16) ? 0 : random_magnitude(rng);
  fields.step = random_sized(rng, step, std::bit_width(step));
  if (fields.form == ScaledFields::kInteger) return;
  const uint64_t divisor = std::max<uint64_t>(random_magnitude(rng), 1);
  fields.divisor = random_sized(rng, divisor, std::bit_width(divisor));
}

Data random_corrections(Rng& rng, size_t count) {
  const size_t corrected_one_in = rng.size_up_to(2 * count);
  const size_t exception_one_in = rng.size_up_to(8);
  Rng bulk = rng.fork();
  Data corrections(count);
  for (uint8_t& correction : corrections) {
    if (bulk.one_in(corrected_one_in))
      correction = bulk.one_in(exception_one_in) ? 255 : bulk.byte();
  }
  return corrections;
}

std::vector<size_t> random_indices(Rng& rng, size_t count, size_t entry_count) {
  const size_t last_one_in = 1 + rng.size_up_to(50);
  Rng bulk = rng.fork();
  std::vector<size_t> indices(count);
  for (size_t& index : indices)
    index = bulk.one_in(last_one_in) ? entry_count - 1 : bulk.below(entry_count);
  return indices;
}

Part random_scaled_part(Rng& rng, size_t size) {
  ScaledFields fields;
  std::tie(fields.form, fields.width) = kScaledForms[rng.below(kScaledForms.size())];
  if (fields.width > size) std::tie(fields.form, fields.width) = kScaledForms[0];
  fields.big_endian = rng.one_in(3);
  fields.integer_width = size_t{1} << rng.below(std::bit_width(fields.width));
  const size_t count = fit_ends(rng, fields, size);
  choose_formula(rng, fields);
  if (!rng.one_in(3)) {
    fields.corrections = rng.one_in(3) ? random_inner_list(rng, count)
                                       : random_spelling(rng, random_corrections(rng, count));
    fields.exception_count = std::ranges::count(content_of(fields.corrections), 255);
    fields.exceptions = random_number_list(rng, fields.exception_count * fields.width);
  }
  fields.integers = random_number_list(rng, count * fields.integer_width);
  return scaled_part(rng, fields);
}

Part random_dictionary_part(Rng& rng, size_t size) {
  DictionaryFields fields{.width = kEntryWidths[rng.below(kEntryWidths.size())]};
  if (fields.width > size) fields.width = 2;
  const size_t count = fit_ends(rng, fields, size);
  fields.entry_count = std::min(count, rng.one_in(3) ? rng.from(255, 257) : rng.size_up_to(65536));
  const size_t entries_size = fields.entry_count * fields.width;
  const size_t scaled_size = rng.one_in(2) ? entries_size : rng.below(entries_size);
  if (scaled_size >= 2 && rng.one_in(2)) fields.entries = {random_scaled_part(rng, scaled_size)};
  for (Part& part : random_number_list(rng, entries_size - part_list(fields.entries).size))
    fields.entries.push_back(std::move(part));
  // With 256 entries, any byte is an index.
  fields.indices =
      fields.entry_count == 256
          ? random_number_list(rng, count)
          : random_spelling(rng, index_bytes(random_indices(rng, count, fields.entry_count),
                                             fields.entry_count));
  return dictionary_part(rng, fields);
}

}  // namespace hufflane::harness
