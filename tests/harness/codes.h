// The codewords of a code, and which of them to write.
#pragma once

#include "tests/harness/bit_writer.h"

namespace hufflane::harness {

// Codewords for `lengths`, with the shortest numerically smallest.
std::vector<BitPattern> canonical_codewords(const Lengths& lengths);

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
