#include <algorithm>

#include "tests/harness/assembler.h"

namespace hufflane::harness {

size_t append_varint(Data& to, uint64_t value) {
  const size_t before = to.size();
  for (; value >= 128; value >>= 7) to.push_back(static_cast<uint8_t>(value | 128));
  to.push_back(static_cast<uint8_t>(value));
  return to.size() - before;
}

Data frame(const std::vector<Block>& blocks, FrameFlags flags) {
  Data bytes = {0x89, 'H', 'F', 'L', static_cast<uint8_t>(flags.version)};
  append_integer(
      bytes, (flags.checksums ? 1 : 2) + (flags.table_id ? 4 : 0) + 16 * (flags.version - 1), 1);
  if (flags.table_id) append_integer(bytes, *flags.table_id, 4);

  const size_t stride = std::bit_ceil((blocks.size() + 2047) / 2048);
  Data index;
  uint64_t total = 0;
  uint64_t digest = 0;
  const auto add_entry = [&] {
    append_integer(index, total, 8);
    append_integer(index, bytes.size(), 8);
  };
  for (size_t i = 0; i < blocks.size(); ++i) {
    const auto& [size, payload] = blocks[i];
    if (i != 0 && i % stride == 0) add_entry();
    append_integer(bytes, payload.size(), append_varint(bytes, size));
    if (flags.checksums) {
      const uint32_t checksum = reference::hash(payload, std::rotl(total, 20) ^ size);
      append_integer(bytes, checksum, 4);
      digest += checksum;
    }
    append(bytes, payload);
    total += size;
  }

  add_entry();
  append_integer(index, digest, 4);
  append_integer(index, index.size() / 16, 4);
  append_integer(index, reference::hash(index, 0), 4);
  const bool has_index = blocks.size() >= 2;
  bytes.push_back(0);
  append_varint(bytes, total);
  if (has_index) append(bytes, index);
  const size_t trailer_size = append_varint(bytes, 2 * bytes.size() + (has_index ? 1 : 0));
  std::reverse(bytes.rbegin(), bytes.rbegin() + trailer_size);
  return bytes;
}

Block part_list(const Parts& parts) {
  Block list{0, {}};
  for (const Part& part : parts) {
    const bool last = &part == &parts.back();
    append_integer(list.payload, part.kind + (last ? 0 : 128), 1);
    if (!last) {
      append_integer(list.payload, part.size, 3);
      append_integer(list.payload, part.body.size(), 3);
    }
    append(list.payload, part.body);
    list.size += part.size;
  }
  return list;
}

void append_sized(Data& body, Input list) {
  append_integer(body, list.size(), 3);
  append(body, list);
}

Block block_of(Parts parts) {
  Block block = part_list(parts);
  if (block.payload.size() <= block.size + 1) return block;
  // In front, so that the part under test still ends where the buffers do.
  parts.insert(parts.begin(), {kConstant, block.payload.size() + 7 - block.size, {'.'}});
  return part_list(parts);
}

Data table_file(const Lengths& lengths) {
  Data file = {0x89, 'H', 'F', 'T', 1};
  for (const size_t length : lengths) append_integer(file, length, 1);
  append_integer(file, reference::hash(file, 0), 4);
  return file;
}

Part stored_part(Rng& rng, size_t size) {
  Rng bulk = rng.fork();
  Data body(size);
  for (uint8_t& byte : body) byte = bulk.byte();
  return {kStored, size, body};
}

Part shared_part(Rng& rng, const Lengths& table, size_t size, Diet diet) {
  Lengths lengths = table;
  std::erase(lengths, 0);
  const std::vector<BitPattern> codewords = canonical_codewords(lengths);
  const CodewordPicker picker(codewords, diet);
  Rng bulk = rng.fork();
  BitWriter bits(BitWriter::kLeastFirst);
  for (size_t i = 0; i < size; ++i) bits.codeword(codewords[picker.pick(bulk)]);
  bits.bit(true);
  return {kShared, size, bits.bytes()};
}

}  // namespace hufflane::harness
