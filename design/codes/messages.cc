// Encodes and decodes messages with a built code.
#include <hufflane/design/markov.hpp>

#include "design/codes/dictionary.h"

namespace hufflane::design {
namespace {

void append_codeword(const Code& code, std::span<const size_t> symbols, size_t at,
                     std::vector<uint32_t>& digits) {
  if (symbols[at] >= code.codewords.size() || code.codewords[symbols[at]].empty()) {
    throw Error("item " + std::to_string(at + 1) +
                " of the message has no codeword: the source never sends it there");
  }
  const Codeword& word = code.codewords[symbols[at]];
  digits.insert(digits.end(), word.begin(), word.end());
}

Dictionary prefix_dictionary(const Code& code) {
  Dictionary dictionary(code);
  if (dictionary.find_prefix()) throw Error("only a prefix code can be decoded");
  return dictionary;
}

// Advances `at` past the codeword.
size_t read_symbol(const Dictionary& dictionary, std::span<const uint32_t> digits, size_t& at) {
  const size_t start = at;
  const auto where = [&] { return "digit " + std::to_string(start + 1); };
  for (Dictionary::Branch branch = dictionary.root(); at < digits.size();) {
    branch = dictionary.follow(branch, digits[at++]);
    if (branch.symbols.empty()) throw Error("no codeword matches the digits from " + where());
    if (!dictionary.ending_at(branch).empty()) return branch.symbols.front();
  }
  throw Error("the digits end inside the codeword that begins at " + where());
}

// Which code of `after` follows a symbol.
size_t state_after(const ConditionalCode& code, size_t symbol) {
  if (symbol >= code.after.size()) throw Error("the conditional code lacks a state");
  return symbol;
}

}  // namespace

std::vector<uint32_t> encode(const Code& code, std::span<const size_t> symbols) {
  std::vector<uint32_t> digits;
  for (size_t at = 0; at < symbols.size(); ++at) append_codeword(code, symbols, at, digits);
  return digits;
}

std::vector<uint32_t> encode(const ConditionalCode& code, std::span<const size_t> symbols) {
  std::vector<uint32_t> digits;
  for (size_t at = 0; at < symbols.size(); ++at) {
    const Code& current = at == 0 ? code.first : code.after[state_after(code, symbols[at - 1])];
    append_codeword(current, symbols, at, digits);
  }
  return digits;
}

std::vector<size_t> decode(const Code& code, std::span<const uint32_t> digits) {
  const Dictionary dictionary = prefix_dictionary(code);
  std::vector<size_t> symbols;
  for (size_t at = 0; at < digits.size();) symbols.push_back(read_symbol(dictionary, digits, at));
  return symbols;
}

std::vector<size_t> decode(const ConditionalCode& code, std::span<const uint32_t> digits) {
  const Dictionary first = prefix_dictionary(code.first);
  std::vector<Dictionary> after;
  after.reserve(code.after.size());
  for (const Code& each : code.after) after.push_back(prefix_dictionary(each));
  std::vector<size_t> symbols;
  for (size_t at = 0; at < digits.size();) {
    const Dictionary& current = at == 0 ? first : after[state_after(code, symbols.back())];
    symbols.push_back(read_symbol(current, digits, at));
  }
  return symbols;
}

}  // namespace hufflane::design
