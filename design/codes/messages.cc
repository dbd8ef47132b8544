// Encodes and decodes messages with a built code.
#include "design/codes/messages.h"

#include <hufflane/design/markov.hpp>

#include "design/codes/sorted_codewords.h"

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

SortedCodewords sort_prefix_code(const Code& code) {
  SortedCodewords sorted(code);
  if (sorted.find_prefix()) throw Error("only a prefix code can be decoded");
  return sorted;
}

// Advances `at` past the codeword.
size_t read_symbol(const SortedCodewords& sorted, std::span<const uint32_t> digits, size_t& at) {
  const size_t start = at;
  const auto where = [&] { return "digit " + std::to_string(start + 1); };
  for (SortedCodewords::Branch branch = sorted.root(); at < digits.size();) {
    branch = sorted.follow(branch, digits[at++]);
    if (branch.symbols.empty()) throw Error("no codeword matches the digits from " + where());
    if (!sorted.ending_at(branch).empty()) return branch.symbols.front();
  }
  throw Error("the digits end inside the codeword that begins at " + where());
}

// Which code of `after` follows a symbol.
size_t state_after(const ConditionalCode& code, size_t symbol) {
  if (symbol >= code.after.size()) throw Error("the conditional code lacks a state");
  return symbol;
}

// Walks back from the end. If there are two readings at all, both walks reach a position with two
// arrivals, and there they part.
std::vector<size_t> trace_reading(const Code& code, std::span<const std::vector<size_t>> arrivals,
                                  bool take_last) {
  std::vector<size_t> symbols;
  for (size_t at = arrivals.size() - 1; at > 0; at -= code.codewords[symbols.back()].size()) {
    symbols.push_back(take_last ? arrivals[at].back() : arrivals[at].front());
  }
  std::ranges::reverse(symbols);
  return symbols;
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
  const SortedCodewords sorted = sort_prefix_code(code);
  std::vector<size_t> symbols;
  for (size_t at = 0; at < digits.size();) symbols.push_back(read_symbol(sorted, digits, at));
  return symbols;
}

std::vector<size_t> decode(const ConditionalCode& code, std::span<const uint32_t> digits) {
  const SortedCodewords first = sort_prefix_code(code.first);
  std::vector<SortedCodewords> after;
  after.reserve(code.after.size());
  for (const Code& each : code.after) after.push_back(sort_prefix_code(each));
  std::vector<size_t> symbols;
  for (size_t at = 0; at < digits.size();) {
    const SortedCodewords& current = at == 0 ? first : after[state_after(code, symbols.back())];
    symbols.push_back(read_symbol(current, digits, at));
  }
  return symbols;
}

std::vector<std::vector<size_t>> find_readings(const Code& code, std::span<const uint32_t> digits) {
  const SortedCodewords sorted(code);
  if (!sorted.find_prefix()) return {decode(code, digits)};
  // For each position, the last symbols of up to two readings of the digits before it.
  std::vector<std::vector<size_t>> arrivals(digits.size() + 1);
  size_t furthest = 0;
  for (size_t start = 0; start < digits.size(); ++start) {
    if (start != 0 && arrivals[start].empty()) continue;
    furthest = start;
    SortedCodewords::Branch branch = sorted.root();
    for (size_t at = start; at < digits.size() && !branch.symbols.empty();) {
      branch = sorted.follow(branch, digits[at++]);
      for (const size_t symbol : sorted.ending_at(branch)) {
        if (arrivals[at].size() < 2) arrivals[at].push_back(symbol);
      }
    }
  }
  if (!digits.empty() && arrivals.back().empty()) {
    throw Error("no codeword matches the digits from digit " + std::to_string(furthest + 1));
  }
  std::vector<std::vector<size_t>> readings = {trace_reading(code, arrivals, false),
                                               trace_reading(code, arrivals, true)};
  if (readings[0] == readings[1]) readings.pop_back();
  return readings;
}

}  // namespace hufflane::design
