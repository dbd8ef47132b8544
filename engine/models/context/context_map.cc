#include "engine/models/context/context_map.h"

namespace hufflane::engine {
namespace {

constexpr unsigned kCodeCountBits = 6;
static_assert(kMaxContextCodes == 1U << kCodeCountBits);

// Elias's gamma code: as many zeros as the number has bits after its leading one, then the number.
void write_run(size_t run, simd::BitWriter& out) {
  out.put(run, static_cast<unsigned>(2 * std::bit_width(run) - 1));
}

// Returns 0 for a run with more bits than the longest, which is 256.
size_t read_run(simd::BitReader& in) {
  constexpr int kZerosOfLongestRun = 8;
  const int zeros = std::countl_zero(in.window());
  return zeros <= kZerosOfLongestRun ? in.take(2 * zeros + 1) : 0;
}

unsigned code_number_bits(size_t code_count) {
  return static_cast<unsigned>(std::bit_width(code_count - 1));
}

}  // namespace

void ContextMap::write(simd::BitWriter& out) const {
  std::array<bool, 256> present{};
  for (size_t rank = 0; rank < alphabet_size; ++rank) present[alphabet[rank]] = true;
  out.put(present[0] ? 1 : 0, 1);
  for (size_t start = 0, end = 0; start < 256; start = end) {
    while (end < 256 && present[end] == present[start]) ++end;
    write_run(end - start, out);
  }
  out.put(code_count - 1, kCodeCountBits);
  for (size_t rank = 0; rank < alphabet_size; ++rank) {
    out.put(code_after[rank], code_number_bits(code_count));
  }
}

bool ContextMap::read(simd::BitReader& in) {
  alphabet_size = 0;
  bool present = in.take(1) != 0;
  for (size_t byte = 0; byte < 256; present = !present) {
    const size_t end = byte + read_run(in);
    if (end == byte || end > 256) return false;
    for (; present && byte < end; ++byte) alphabet[alphabet_size++] = static_cast<uint8_t>(byte);
    byte = end;
  }
  code_count = in.take(kCodeCountBits) + 1;
  for (size_t rank = 0; rank < alphabet_size; ++rank) {
    code_after[rank] = static_cast<uint8_t>(in.take(code_number_bits(code_count)));
    if (code_after[rank] >= code_count) return false;
  }
  return alphabet_size != 0;
}

}  // namespace hufflane::engine
