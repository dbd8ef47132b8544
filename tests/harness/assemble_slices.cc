#include <algorithm>

#include "tests/harness/assembler.h"

namespace hufflane::harness {
namespace {

struct ListedCode {
  ListedCode(Rng& rng, size_t count, size_t possible_symbols, SlicedShape shape)
      : codewords(canonical_codewords(random_tree(rng, count, shape.longest))),
        symbols(random_symbols(rng, codewords.size(), possible_symbols)),
        picker(codewords, shape.diet) {}

  // Writes some codeword, and returns its symbol.
  size_t write_any(Rng& rng, BitWriter& bits) const {
    const size_t index = picker.pick(rng);
    bits.codeword(codewords[index]);
    return symbols[index];
  }

  std::vector<BitPattern> codewords;
  std::vector<size_t> symbols;
  CodewordPicker picker;
};

void write_code_list(Rng& rng, BitWriter& bits, const std::vector<ListedCode>& codes) {
  struct Token {
    size_t number;
    size_t field;
  };
  std::vector<Token> tokens;
  for (const ListedCode& code : codes) {
    size_t next = 0;
    for (size_t i = 0; i < code.symbols.size(); ++i, ++next) {
      while (next < code.symbols[i]) {
        const size_t skip =
            rng.one_in(8) ? rng.from(1, code.symbols[i] - next) : code.symbols[i] - next;
        tokens.push_back({std::bit_width(skip) - size_t{1}, skip - std::bit_floor(skip)});
        next += skip;
      }
      tokens.push_back({16 + code.codewords[i].length, 0});
    }
  }

  std::vector<bool> present(41, rng.one_in(4));
  for (const Token& token : tokens) present[token.number] = true;
  const std::vector<BitPattern> token_codewords =
      canonical_codewords(random_tree(rng, std::count(present.begin(), present.end(), true), 7));
  std::vector<BitPattern> by_token(41);
  for (size_t token = 0, used = 0; token <= 40; ++token) {
    bits.bit(present[token]);
    if (!present[token]) continue;
    by_token[token] = token_codewords[used++];
    bits.field(by_token[token].length, 3);
  }
  for (const Token& token : tokens) {
    bits.codeword(by_token[token.number]);
    if (token.number <= 15) bits.field(token.field, token.number);
  }
}

// Calls write_slice(its number of symbols) for each slice, and returns the directory.
template <class WriteSlice>
Data write_slices(const BitWriter& bits, size_t symbols, size_t slices, WriteSlice write_slice) {
  Data directory;
  append_integer(directory, slices, 1);
  for (size_t i = 0; i < slices; ++i) {
    if (i != 0) append_integer(directory, bits.size(), 3);
    write_slice(symbols / slices + (i + 1 == slices ? symbols % slices : 0));
  }
  return directory;
}

void write_alphabet(BitWriter& bits, const std::vector<size_t>& alphabet) {
  const auto has = [&](size_t value) {
    return std::binary_search(alphabet.begin(), alphabet.end(), value);
  };
  bits.bit(has(0));
  for (size_t start = 0, end = 1; end <= 256; ++end) {
    if (end < 256 && has(end) == has(start)) continue;
    bits.field(end - start, 2 * std::bit_width(end - start) - 1);
    start = end;
  }
}

}  // namespace

Part context_part(Rng& rng, SlicedShape shape, size_t code_count) {
  const std::vector<size_t> alphabet = random_symbols(rng, shape.symbols, 256);
  Rng bulk = rng.fork();
  BitWriter bits(BitWriter::kMostFirst);
  write_alphabet(bits, alphabet);
  bits.field(code_count - 1, 6);
  std::vector<size_t> map(alphabet.size());
  for (size_t& number : map) {
    number = bulk.below(code_count);
    bits.field(number, std::bit_width(code_count - 1));
  }
  const size_t most_symbols = std::clamp<size_t>(shape.size / code_count, 1, alphabet.size());
  std::vector<ListedCode> codes;
  while (codes.size() < code_count) {
    const size_t count = bulk.one_in(2) ? most_symbols : bulk.size_up_to(most_symbols);
    codes.emplace_back(bulk, count, alphabet.size(), shape);
  }
  write_code_list(bulk, bits, codes);

  Data first_bytes;
  Data body = write_slices(bits, shape.size, shape.slices, [&](size_t symbols) {
    size_t rank = bulk.below(alphabet.size());
    append_integer(first_bytes, alphabet[rank], 1);
    for (size_t i = 1; i < symbols; ++i) rank = codes[map[rank]].write_any(bulk, bits);
  });
  append(body, first_bytes);
  append(body, bits.bytes());
  return {kContext, shape.size, body};
}

Part pairs_part(Rng& rng, SlicedShape shape) {
  Data body = stored_part(rng, shape.size % 2).body;
  if (shape.size >= 2) {
    const std::vector<ListedCode> codes = {ListedCode(rng, shape.symbols, 65536, shape)};
    Rng bulk = rng.fork();
    BitWriter bits(BitWriter::kMostFirst);
    write_code_list(bulk, bits, codes);
    append(body, write_slices(bits, shape.size / 2, shape.slices, [&](size_t symbols) {
             for (size_t i = 0; i < symbols; ++i) codes[0].write_any(bulk, bits);
           }));
    append(body, bits.bytes());
  }
  return {kPairs, shape.size, body};
}

}  // namespace hufflane::harness
