#include "engine/code/global_code.h"

#include <algorithm>
#include <numeric>

#include "engine/base/settings.h"
#include "engine/code/aligned_lengths.h"
#include "simd/codes/aligned_search.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {

void GlobalCounts::add(Bytes data, MutableBytes scratch) {
  // Each piece tells the next which values to expect.
  constexpr size_t kPiece = 64 << 10;
  Histogram piece;
  for (size_t at = 0; at < data.size(); at += kPiece) {
    simd::count_bytes(data.subspan(at, std::min(kPiece, data.size() - at)), piece,
                      at == 0 ? nullptr : &piece, scratch);
    for (size_t value = 0; value < 256; ++value) counts[value] += piece[value];
  }
}

void GlobalCounts::merge(const GlobalCounts& other) {
  for (size_t value = 0; value < 256; ++value) counts[value] += other.counts[value];
}

ByteLengths GlobalCodeBuilder::build(const GlobalCounts& totals, int level) {
  // Scaled down to what the builders take, rounding up so that no symbol is lost.
  constexpr int kTotalBits = 23;
  static_assert((1 << kTotalBits) + 256 <= simd::kMostSortedTotal);
  const uint64_t total = std::accumulate(totals.counts.begin(), totals.counts.end(), uint64_t{0});
  const int shift = std::max(static_cast<int>(std::bit_width(total)) - kTotalBits, 0);
  Histogram counts;
  for (size_t value = 0; value < 256; ++value) {
    counts[value] = static_cast<uint32_t>(divide_up(totals.counts[value], uint64_t{1} << shift));
  }
  // A code has at least two symbols.
  while (std::count(counts.begin(), counts.end(), 0) > 254) {
    *std::find(counts.begin(), counts.end(), 0) = 1;
  }

  if (level_of(level).bytes.smallest) {
    ByteLengths lengths;
    length_builder_.limited(counts, simd::kMaxCodeLength, lengths);
    return lengths;
  }
  return best_aligned_lengths(counts, search_scratch_);
}

}  // namespace hufflane::engine
