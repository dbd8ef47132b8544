#include "tests/harness/codes.h"

#include <algorithm>

namespace hufflane::harness {

std::vector<BitPattern> canonical_codewords(const Lengths& lengths) {
  std::vector<BitPattern> codewords(lengths.size());
  uint32_t next = 0;
  for (size_t length = 0; length <= 24; ++length, next *= 2) {
    for (size_t i = 0; i < lengths.size(); ++i) {
      if (lengths[i] == length) codewords[i] = {next++, length};
    }
  }
  return codewords;
}

CodewordPicker::CodewordPicker(const std::vector<BitPattern>& codewords, Diet diet) {
  const auto [shortest, longest] =
      std::minmax_element(codewords.begin(), codewords.end(),
                          [](BitPattern a, BitPattern b) { return a.length < b.length; });
  for (size_t i = 0; i < codewords.size(); ++i) {
    const size_t length = codewords[i].length;
    if (diet == Diet::kShortest && length != shortest->length) continue;
    if (diet == Diet::kLongest && length != longest->length) continue;
    urn_.insert(urn_.end(), diet == Diet::kNatural ? 1 + (size_t{512} >> length) : 1, i);
  }
}

}  // namespace hufflane::harness
