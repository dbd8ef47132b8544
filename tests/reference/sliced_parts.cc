// docs/format/bit-strings.md, context.md and pairs.md.
#include <algorithm>
#include <bit>

#include "tests/reference/parts.h"

namespace hufflane::reference {
namespace {

std::vector<CanonicalCode> read_code_list(BitReader& bits, size_t count, size_t possible_symbols,
                                          size_t limit) {
  CanonicalCode tokens;
  for (uint32_t token = 0; token <= 40; ++token) {
    if (bits.bit() == 1) tokens.add(token, bits.field(3));
  }
  require(tokens.complete());

  std::vector<CanonicalCode> codes(count);
  size_t symbols = 0;
  for (CanonicalCode& code : codes) {
    for (uint32_t next = 0; !code.complete();) {
      require(next < possible_symbols);
      const uint32_t token = tokens.decode(bits);
      if (token <= 15) {
        next += (1U << token) + bits.field(token);
      } else {
        code.add(next++, token - 16);
        ++symbols;
        require(!code.over_full() && symbols <= limit);
      }
    }
  }
  return codes;
}

struct Slice {
  size_t symbols;
  std::optional<size_t> start;  // none for the first
};

std::vector<Slice> read_directory(ByteReader& reader, size_t symbols) {
  const size_t count = reader.byte();
  require(count >= 1 && count <= 32 && count <= symbols);
  std::vector<Slice> slices(count, {symbols / count, {}});
  slices.back().symbols += symbols % count;
  for (size_t i = 1; i < count; ++i) slices[i].start = reader.integer(3);
  return slices;
}

void enter(const Slice& slice, const BitReader& bits) {
  require(!slice.start || *slice.start == bits.position());
}

void finish(BitReader& bits) {
  bits.finish_byte();
  require(bits.left() == 0);
}

Content read_alphabet(BitReader& bits) {
  Content alphabet;
  bool in = bits.bit() == 1;
  for (size_t value = 0; value < 256; in = !in) {
    size_t zeros = 0;
    while (bits.bit() == 0) require(++zeros <= 8);
    const size_t end = value + (size_t{1} << zeros) + bits.field(zeros);
    require(end <= 256);
    for (; value < end; ++value) {
      if (in) alphabet.push_back(static_cast<uint8_t>(value));
    }
  }
  require(!alphabet.empty());
  return alphabet;
}

}  // namespace

Content decode_context(Input body, size_t size, Features& features) {
  ByteReader reader(body);
  const std::vector<Slice> slices = read_directory(reader, size);
  ByteReader first_bytes(reader.take(slices.size()));
  BitReader bits(reader.rest(), BitReader::kMostFirst);
  features.insert(slices.size() == 1 ? "context: one slice" : "context: several slices");

  const Content alphabet = read_alphabet(bits);
  const size_t code_count = bits.field(6) + 1;
  std::array<size_t, 256> map{};
  for (const uint8_t byte : alphabet) {
    map[byte] = bits.field(std::bit_width(code_count - 1));
    require(map[byte] < code_count);
  }
  const std::vector<CanonicalCode> codes = read_code_list(bits, code_count, alphabet.size(), size);

  Content content;
  for (const Slice& slice : slices) {
    enter(slice, bits);
    content.push_back(first_bytes.byte());
    require(std::binary_search(alphabet.begin(), alphabet.end(), content.back()));
    for (size_t i = 1; i < slice.symbols; ++i) {
      content.push_back(alphabet[codes[map[content.back()]].decode(bits)]);
    }
  }
  finish(bits);
  return content;
}

Content decode_pairs(Input body, size_t size, Features& features) {
  ByteReader reader(body);
  const Input odd_byte = reader.take(size % 2);
  if (!odd_byte.empty()) features.insert("pairs: odd byte");
  const size_t symbols = size / 2;
  Content content;
  if (symbols == 0) {
    require(reader.left() == 0);
  } else {
    const std::vector<Slice> slices = read_directory(reader, symbols);
    features.insert(slices.size() == 1 ? "pairs: one slice" : "pairs: several slices");
    BitReader bits(reader.rest(), BitReader::kMostFirst);
    const std::vector<CanonicalCode> codes = read_code_list(bits, 1, 65536, symbols);
    for (const Slice& slice : slices) {
      enter(slice, bits);
      for (size_t i = 0; i < slice.symbols; ++i) append_integer(content, codes[0].decode(bits), 2);
    }
    finish(bits);
  }
  append(content, odd_byte);
  return content;
}

}  // namespace hufflane::reference
