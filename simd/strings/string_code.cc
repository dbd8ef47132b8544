#include "simd/strings/string_code.h"

#include <algorithm>

#include "simd/ops/assert.h"

namespace hufflane::simd {
namespace {

uint64_t reverse_codeword(uint32_t codeword, int length) {
  uint64_t reversed = 0;
  for (int bit = 0; bit < length; ++bit) reversed = reversed << 1 | ((codeword >> bit) & 1);
  return reversed;
}

// The codeword that an index starts with; length 0 if none fits.
struct FirstCodeword {
  uint8_t byte;
  uint8_t length;
};

void fill_step(StringCode& code, size_t index, std::span<const FirstCodeword> firsts) {
  uint32_t bits = 0;
  uint32_t size = 0;
  for (; size < StringCode::kStepBytes; ++size) {
    const FirstCodeword next = firsts[index >> bits];
    if (next.length == 0 || bits + next.length > StringCode::kStepBits) break;
    bits += next.length;
    code.step_bytes[index] |= uint32_t{next.byte} << (8 * size);
    code.step_ends[index] |= static_cast<uint16_t>(1U << (bits - 1));
  }
  code.step_moves[index] = static_cast<uint16_t>(size << 8 | bits);
}

}  // namespace

StringCode::StringCode(const ByteLengths& code_lengths) : lengths(code_lengths) {
  HFL_ASSERT(std::ranges::max(lengths) <= kMaxStringCodeLength);
  entries.fill(kNoCode);
  uint32_t codeword = 0;
  uint16_t rank = 0;
  for (int length = 1; length <= kMaxStringCodeLength; ++length, codeword *= 2) {
    groups[length] = {codeword, 0, rank};
    for (size_t byte = 0; byte < lengths.size(); ++byte) {
      if (lengths[byte] != length) continue;
      HFL_ASSERT(codeword >> length == 0);
      entries[byte] = reverse_codeword(codeword++, length) << (64 - length) | lengths[byte];
      sorted[rank++] = static_cast<uint8_t>(byte);
      ++groups[length].count;
    }
  }

  std::array<FirstCodeword, kSteps> firsts{};
  for (const uint8_t byte : Bytes(sorted).first(groups[kStepBits + 1].rank)) {
    const uint8_t length = lengths[byte];
    for (size_t index = entries[byte] >> (64 - length); index < kSteps; index += 1U << length) {
      firsts[index] = {byte, length};
    }
  }
  for (size_t index = 0; index < kSteps; ++index) fill_step(*this, index, firsts);
}

}  // namespace hufflane::simd
