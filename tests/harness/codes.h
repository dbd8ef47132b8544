// Codes of any legal shape, and codewords to write with them.
#pragma once

#include "tests/harness/bit_writer.h"

namespace hufflane::harness {

using Lengths = std::vector<size_t>;

// The lengths of a complete code with `count` codewords, or fewer if `longest` allows no more.
Lengths random_tree(Rng& rng, size_t count, size_t longest);

// Codewords for `lengths`, with the shortest numerically smallest.
std::vector<BitPattern> canonical_codewords(const Lengths& lengths);

// `count` different numbers below `limit`, rising, partly in runs.
std::vector<size_t> random_symbols(Rng& rng, size_t count, size_t limit);

// 256 lengths, 0 for no codeword, which are legal in a bytes part.
Lengths random_byte_code(Rng& rng);

// 256 lengths that give `lengths` to the byte values from `first` on.
Lengths byte_code(const Lengths& lengths, size_t first = 'a');

// Which codewords a text is made of. The extremes use bits up as slowly and as fast as can be.
enum class Diet { kNatural, kUniform, kShortest, kLongest };

class CodewordPicker {
 public:
  CodewordPicker(const std::vector<BitPattern>& codewords, Diet diet);

  // An index into the codewords.
  size_t pick(Rng& rng) const { return urn_[rng.below(urn_.size())]; }

 private:
  std::vector<size_t> urn_;
};

}  // namespace hufflane::harness
