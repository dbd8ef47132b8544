#include <algorithm>

#include "tests/harness/assembler.h"

namespace hufflane::harness {
namespace {

// Even a code without symbols needs one to be written.
size_t longest_of(const Lengths& code) {
  return std::max<size_t>(*std::max_element(code.begin(), code.end()), 1);
}

// Every codeword, and every pattern in the gap.
std::vector<BitPattern> patterns_of(const Lengths& code) {
  std::vector<BitPattern> patterns;
  const size_t longest = longest_of(code);
  uint32_t free = 1;
  for (size_t length = 1; length <= longest; ++length) {
    free *= 2;
    for (auto left = std::count(code.begin(), code.end(), length); left > 0 && free > 0; --left) {
      patterns.push_back({--free, length});
    }
  }
  while (free > 0) patterns.push_back({--free, longest});
  return patterns;
}

void write_quarter(Rng& rng, BitWriter& fields, std::span<const size_t> lengths) {
  const auto absent = std::count(lengths.begin(), lengths.end(), 0);
  if (absent % 64 == 0 && !rng.one_in(8)) return fields.field(absent == 0 ? 1 : 0, 2);
  fields.field(2, 2);
  std::vector<bool> partial;
  std::vector<size_t> masks;
  for (size_t octet = 0; octet < 8; ++octet) {
    size_t mask = 0;
    for (size_t i = 0; i < 8; ++i) mask |= (lengths[8 * octet + i] != 0 ? 1 : 0) << i;
    const bool wasteful = rng.one_in(16);
    fields.bit(mask != 0 || wasteful);
    if (mask == 0 && !wasteful) continue;
    partial.push_back(mask != 255 || wasteful);
    if (partial.back()) masks.push_back(mask);
  }
  for (const bool is_partial : partial) fields.bit(is_partial);
  for (const size_t mask : masks) fields.field(mask, 8);
}

void write_lengths(Rng& rng, BitWriter& fields, const Lengths& code, size_t low, size_t high) {
  if (low == high) return;
  const size_t split = rng.from(low, high - 1);
  fields.field(split - low, std::bit_width(high - low - 1));
  for (const size_t length : code) {
    if (length >= low && length <= high) fields.bit(length > split);
  }
  write_lengths(rng, fields, code, low, split);
  write_lengths(rng, fields, code, split + 1, high);
}

struct LaneString {
  struct Refill {
    size_t row;
    uint32_t word;
  };

  BitPattern head;
  uint32_t first_word = 0;
  uint32_t second_word = 0;
  std::vector<Refill> refills;
  size_t quiet = 0;
};

// `codewords` has one for each row.
LaneString cut_into_words(Rng& rng, const std::vector<BitPattern>& codewords, bool least_stack) {
  BitWriter string(BitWriter::kMostFirst);
  for (const BitPattern codeword : codewords) string.codeword(codeword);
  string.field(0, 32);

  reference::BitReader bits(string.bytes(), reference::BitReader::kMostFirst);
  LaneString lane;
  lane.head.length = string.size() % 16;
  lane.head.value = bits.field(lane.head.length);
  lane.first_word = bits.field(16);
  lane.second_word = bits.field(16);
  size_t held = lane.head.length + 32;
  size_t most_quiet = 32;
  for (size_t row = 0; row < codewords.size(); ++row) {
    held -= codewords[row].length;
    if (held >= 32) continue;
    held += 16;
    lane.refills.push_back({row, bits.field(16)});
    if (lane.refills.back().word != 0)
      most_quiet = std::min(most_quiet, codewords.size() - row - 1);
  }
  lane.quiet = least_stack ? most_quiet : rng.from(1, most_quiet);
  return lane;
}

Data stack_of(const std::vector<LaneString>& lanes, size_t rows) {
  std::vector<Data> by_row(rows);
  for (const LaneString& lane : lanes) {
    for (const auto& [row, word] : lane.refills) {
      if (rows - row > lane.quiet) append_integer(by_row[row], word, 2);
    }
  }
  Data stack;
  for (size_t row = rows; row-- > 0;) append(stack, by_row[row]);
  return stack;
}

// All that follows the stack.
Data lane_starts(const std::vector<LaneString>& lanes) {
  const auto [least, most] = std::minmax_element(
      lanes.begin(), lanes.end(), [](const auto& a, const auto& b) { return a.quiet < b.quiet; });
  const size_t width = std::bit_width(most->quiet - least->quiet);
  Data bytes;
  BitWriter heads(BitWriter::kLeastFirst);
  BitWriter fields(BitWriter::kLeastFirst);
  for (const LaneString& lane : lanes) {
    append_integer(bytes, lane.first_word, 2);
    heads.field(lane.head.value, lane.head.length);
    fields.field(lane.head.length, 4);
    fields.field(lane.quiet - least->quiet, width);
  }
  append(bytes, heads.bytes());
  append(bytes, fields.bytes());
  append_integer(bytes, least->quiet - 1 + 32 * width, 1);
  return bytes;
}

}  // namespace

Data code_table(Rng& rng, const Lengths& code) {
  Rng bulk = rng.fork();
  BitWriter fields(BitWriter::kLeastFirst);
  for (size_t first = 0; first < 256; first += 64) {
    write_quarter(bulk, fields, std::span(code).subspan(first, 64));
  }
  const size_t longest = longest_of(code);
  size_t shortest = longest;
  for (const size_t length : code) {
    if (length != 0) shortest = std::min(shortest, length);
  }
  fields.field(shortest, 4);
  fields.field(longest, 4);
  write_lengths(bulk, fields, code, shortest, longest);
  return fields.bytes();
}

Part string_part(Rng& rng, const Lengths& code, size_t size, Diet diet) {
  Data body = {0};
  append(body, code_table(rng, code));
  const std::vector<BitPattern> patterns = patterns_of(code);
  const CodewordPicker picker(patterns, diet);
  Rng bulk = rng.fork();
  BitWriter string(BitWriter::kMostFirst);
  for (size_t i = 0; i < size; ++i) string.codeword(patterns[picker.pick(bulk)]);
  append(body, string.bytes());
  return {kBytes, size, body};
}

Part lanes_part(Rng& rng, size_t lanes, const std::vector<Segment>& segments, size_t dropped) {
  const bool counted = segments.size() > 1 || rng.one_in(4);
  const bool least_stack = !rng.one_in(4);
  Rng bulk = rng.fork();
  Data tables;
  std::vector<std::vector<BitPattern>> codewords(lanes);
  for (const Segment& segment : segments) {
    if (counted) append_integer(tables, segment.rows, 2);
    append(tables, code_table(bulk, segment.code));
    const std::vector<BitPattern> patterns = patterns_of(segment.code);
    const CodewordPicker picker(patterns, segment.diet);
    for (std::vector<BitPattern>& lane : codewords) {
      for (size_t row = 0; row < segment.rows; ++row) lane.push_back(patterns[picker.pick(bulk)]);
    }
  }
  const size_t rows = codewords[0].size();

  Data body;
  append_integer(body, lanes / 32 + (counted ? 128 : 0), 1);
  std::vector<LaneString> strings;
  for (const std::vector<BitPattern>& lane : codewords) {
    strings.push_back(cut_into_words(bulk, lane, least_stack));
    append_integer(body, strings.back().second_word, 2);
  }
  append(body, tables);
  append(body, stack_of(strings, rows));
  append(body, lane_starts(strings));
  return {kBytes, rows * lanes - dropped, body};
}

}  // namespace hufflane::harness
