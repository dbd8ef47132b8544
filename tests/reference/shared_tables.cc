// docs/format/tables.md.
#include <bit>

#include "tests/reference/readers.h"

namespace hufflane::reference {
namespace {

constexpr std::array<uint8_t, 4> kTableMagic = {0x89, 0x48, 0x46, 0x54};

CanonicalCode code_of(const Table& table) {
  CanonicalCode code;
  for (uint32_t byte = 0; byte < 256; ++byte) {
    require(table.lengths[byte] <= 16);
    if (table.lengths[byte] != 0) code.add(byte, table.lengths[byte]);
  }
  return code;
}

}  // namespace

hfl_status load_table(Input file, Table& table) {
  return status_of([&] {
    ByteReader reader(file, HFL_ERROR_TRUNCATED);
    reader.expect(kTableMagic, HFL_ERROR_FORMAT);
    require(reader.byte() == 1, HFL_ERROR_VERSION);
    for (uint8_t& length : table.lengths) length = reader.byte();
    table.id = static_cast<uint32_t>(reader.integer(4));
    require(reader.left() == 0, HFL_ERROR_TRAILING_DATA);
    require(table.id == hash(file.first(261), 0), HFL_ERROR_CHECKSUM);
    require(!code_of(table).over_full());
  });
}

hfl_status decode_string(const Table& table, Input string, size_t capacity, Content& content) {
  content.clear();
  return status_of([&] {
    require(!string.empty(), HFL_ERROR_TRUNCATED);
    const size_t before_last = string.size() - 1;
    if (string.back() == 0) {
      require(before_last <= capacity, HFL_ERROR_OUTPUT_TOO_SMALL);
      append(content, string.first(before_last));
      return;
    }
    const CanonicalCode code = code_of(table);
    BitReader bits(string, BitReader::kLeastFirst);
    bits.end_at(8 * before_last + std::bit_width(string.back()) - 1);
    while (bits.left() > 0) {
      content.push_back(static_cast<uint8_t>(code.decode(bits)));
      require(content.size() <= capacity, HFL_ERROR_OUTPUT_TOO_SMALL);
    }
  });
}

}  // namespace hufflane::reference
