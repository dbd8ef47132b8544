#include <algorithm>

#include "tests/harness/assembler.h"
#include "tests/reference/parts.h"

namespace hufflane::harness {

Data content_of(const Parts& parts) {
  const Block list = part_list(parts);
  reference::Features features;
  return reference::decode_parts(list.payload, list.size, {.version = 3}, features);
}

Mask mask_of(size_t size, Parts list) {
  size_t count = 0;
  for (const uint8_t byte : content_of(list)) count += std::popcount(byte);
  return {size, count, std::move(list)};
}

Data mask_field(const Mask& mask) {
  Data field;
  append_integer(field, mask.count, 3);
  append_sized(field, part_list(mask.list).payload);
  return field;
}

Part sparse_part(uint8_t common, const Mask& mask, const Parts& others) {
  Data body = {common};
  append(body, mask_field(mask));
  append(body, part_list(others).payload);
  return {kSparse, mask.size, body};
}

Sieved sieve(const Data& content, uint8_t common) {
  const bool all_common = std::count(content.begin(), content.end(), common) == std::ssize(content);
  BitWriter bits(BitWriter::kLeastFirst);
  Data others;
  for (const uint8_t byte : content) {
    const bool marked = byte != common || (all_common && others.empty());
    bits.bit(marked);
    if (marked) others.push_back(byte);
  }
  return {bits.bytes(), others};
}

Part nested_part(const Data& content, std::string_view path) {
  if (path.empty()) return stored_part(content);
  const auto [mask, others] = sieve(content, content[0]);
  const auto inside = [&](char way) { return path[0] == way ? path.substr(1) : ""; };
  return sparse_part(content[0], {content.size(), others.size(), {nested_part(mask, inside('m'))}},
                     {nested_part(others, inside('o'))});
}

Data random_mask_bytes(Rng& rng, size_t size) {
  enum Word { kEmpty, kFull, kEven, kThin, kThick, kOneBit, kWordKinds };
  const size_t longest_run = 64 * rng.size_up_to(size / 64 + 1);
  const size_t usual = rng.below(kWordKinds);
  const size_t marked = rng.one_in(2) ? size - 1 : rng.below(size);
  Rng bulk = rng.fork();
  BitWriter bits(BitWriter::kLeastFirst);
  while (bits.size() < size) {
    const size_t word = bulk.one_in(2) ? usual : bulk.below(kWordKinds);
    const size_t run = 64 * bulk.from(1, longest_run / 64);
    const size_t place = bulk.below(64);
    for (size_t left = std::min(run, size - bits.size()); left > 0; --left) {
      const bool set = word == kFull || (word == kEven && bulk.one_in(2)) ||
                       (word == kThin && bulk.one_in(30)) || (word == kThick && !bulk.one_in(30)) ||
                       (word == kOneBit && bits.size() % 64 == place);
      bits.bit(set);
    }
  }
  Data bytes = bits.bytes();
  if (bytes == Data(bytes.size())) bytes[marked / 8] = static_cast<uint8_t>(1 << marked % 8);
  return bytes;
}

}  // namespace hufflane::harness
