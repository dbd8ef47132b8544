#include "simd/string_code.h"

namespace hufflane::simd {
namespace {

uint64_t reverse_codeword(uint32_t codeword, int length) {
  uint64_t reversed = 0;
  for (int bit = 0; bit < length; ++bit) reversed = reversed << 1 | ((codeword >> bit) & 1);
  return reversed;
}

// Gives every index that starts with `prefix` the step `step`, then tries one more codeword.
template <uint32_t kBytes>
void fill_steps(StringCode& code, uint64_t prefix, uint32_t bits, uint32_t bytes) {
  const uint32_t step = kBytes == 0 ? StringCode::kNoStep : bytes << 8 | kBytes << 6 | bits;
  for (size_t index = prefix; index < code.steps.size(); index += size_t{1} << bits) {
    code.steps[index] = step;
  }
  if constexpr (kBytes < StringCode::kStepBytes) {
    for (size_t rank = 0; rank < code.runs[StringCode::kStepBits - bits + 1].rank; ++rank) {
      const uint32_t byte = code.sorted[rank];
      const uint32_t length = code.lengths[byte];
      fill_steps<kBytes + 1>(code, prefix | code.entries[byte] >> (64 - length) << bits,
                             bits + length, bytes | byte << (8 * kBytes));
    }
  }
}

}  // namespace

StringCode::StringCode(const ByteLengths& code_lengths) : lengths(code_lengths) {
  entries.fill(kNoCode);
  uint32_t codeword = 0;
  uint16_t rank = 0;
  for (int length = 1; length <= kMaxStringCodeLength; ++length, codeword *= 2) {
    runs[length] = {codeword, 0, rank};
    for (size_t byte = 0; byte < lengths.size(); ++byte) {
      if (lengths[byte] != length) continue;
      entries[byte] = reverse_codeword(codeword++, length) << (64 - length) | lengths[byte];
      sorted[rank++] = static_cast<uint8_t>(byte);
      ++runs[length].count;
    }
  }
  fill_steps<0>(*this, 0, 0, 0);
}

}  // namespace hufflane::simd
