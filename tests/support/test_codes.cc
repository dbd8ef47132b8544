#include "tests/support/test_codes.h"

#include <algorithm>
#include <numeric>

namespace hufflane::test {
namespace {

// The first six bits of each codeword decide its length.
Lengths random_aligned_tree(Rng& rng, size_t count) {
  Lengths lengths;
  const Lengths stems = random_tree(rng, rng.from(2, 64), 6);
  for (size_t i = 0; i < stems.size(); ++i) {
    size_t more_bits = stems[i] == 6 ? rng.below(8) : 0;
    const size_t others = lengths.size() + stems.size() - i - 1;
    while (more_bits > 0 && others + (size_t{1} << more_bits) > count) --more_bits;
    lengths.insert(lengths.end(), size_t{1} << more_bits, stems[i] + more_bits);
  }
  return lengths;
}

// `lengths` rise, and are not over-full.
bool is_legal_byte_code(const Lengths& lengths) {
  size_t free = 1;
  for (size_t n = 1; n <= lengths.back(); ++n) {
    if (2 * free > 256) return false;
    free = 2 * free - std::count(lengths.begin(), lengths.end(), n);
  }
  return lengths.size() <= 256 && 64 * free < size_t{1} << lengths.back();
}

}  // namespace

Lengths random_tree(Rng& rng, size_t count, size_t longest) {
  // Splitting the newest leaf makes a deep tree, and splitting any a bushy one.
  const size_t newest_in_8 = rng.below(9);
  Rng bulk = rng.fork();
  Lengths open = {0};
  Lengths lengths;
  while (!open.empty() && open.size() + lengths.size() < count) {
    if (bulk.below(8) >= newest_in_8) std::swap(open[bulk.below(open.size())], open.back());
    const size_t length = open.back() + 1;
    open.pop_back();
    Lengths& leaves = length == longest ? lengths : open;
    leaves.insert(leaves.end(), 2, length);
  }
  lengths.insert(lengths.end(), open.begin(), open.end());
  bulk.shuffle(lengths);
  return lengths;
}

std::vector<size_t> random_symbols(Rng& rng, size_t count, size_t limit) {
  const size_t run = rng.size_up_to(128);
  Rng bulk = rng.fork();
  std::vector<size_t> symbols;
  size_t spare = limit - count;
  for (size_t next = 0; symbols.size() < count; ++next) {
    if (symbols.empty() || bulk.one_in(run)) {
      const size_t skipped = bulk.size_up_to(spare + 1) - 1;
      next += skipped;
      spare -= skipped;
    }
    symbols.push_back(next);
  }
  return symbols;
}

Lengths random_byte_code(Rng& rng) {
  Lengths lengths;
  do {
    // Dropping the longest codewords leaves a gap.
    const size_t dropped = rng.one_in(3) ? rng.size_up_to(100) : 0;
    const size_t count = dropped + (rng.one_in(4) ? 256 : 1 + rng.size_up_to(255));
    lengths =
        rng.one_in(2) ? random_aligned_tree(rng, count) : random_tree(rng, count, rng.from(6, 15));
    std::sort(lengths.begin(), lengths.end());
    if (lengths.size() > dropped) lengths.resize(lengths.size() - dropped);
  } while (!is_legal_byte_code(lengths));

  Rng bulk = rng.fork();
  bulk.shuffle(lengths);
  const std::vector<size_t> symbols =
      random_symbols(rng, lengths.size(), rng.one_in(2) && lengths.size() <= 128 ? 128 : 256);
  Lengths code(256);
  for (size_t i = 0; i < symbols.size(); ++i) code[symbols[i]] = lengths[i];
  return code;
}

Lengths byte_code(const Lengths& lengths, size_t first) {
  Lengths code(256);
  for (size_t i = 0; i < lengths.size(); ++i) code.at(first + i) = lengths[i];
  return code;
}

ByteLengths random_code(Rng& rng) {
  ByteLengths narrowed;
  std::ranges::transform(random_byte_code(rng), narrowed.begin(),
                         [](size_t length) { return static_cast<uint8_t>(length); });
  return narrowed;
}

Histogram random_counts(Rng& rng, size_t symbols, int spread) {
  const size_t range = rng.one_in(2) ? 256 : symbols;
  Histogram counts{};
  while (symbols != 0) {
    uint32_t& count = counts[rng.below(range)];
    if (count != 0) continue;
    const size_t most = size_t{1} << rng.from(0, spread);
    count = static_cast<uint32_t>(rng.from(1, most));
    --symbols;
  }
  return counts;
}

uint64_t bits_under(const ByteLengths& lengths, const Histogram& counts) {
  return std::inner_product(counts.begin(), counts.end(), lengths.begin(), uint64_t{0});
}

}  // namespace hufflane::test
