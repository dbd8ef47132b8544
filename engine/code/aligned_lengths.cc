#include "engine/code/aligned_lengths.h"

#include <numeric>

#include "simd/codes/aligned_search.h"
#include "simd/ops/assert.h"

namespace hufflane::engine {
namespace {

using simd::CodeShape;
using simd::group_buckets;
using simd::group_symbols;
using simd::kBucketBits;
using simd::kBuckets;
using simd::SortedSymbols;

// Hands out the buckets from the most frequent symbol down. At the optimum a bucket is worth
// 1 / ln 2 of the average count in one, and a code one bit shorter doubles a group's buckets. So a
// group gets the shortest length at which it holds 1 / (2 ln 2) of that average. The average is
// taken over what is left, so each choice makes up for the rounding of those before.
//
// Unless kByCount, the symbols are in some other order, and a group may be light by chance. Since
// no later code can be shorter again, it also keeps its length if it has its share on average with
// the groups that follow.
template <bool kByCount>
CodeShape walk_shape(const SortedSymbols& sorted) {
  constexpr int kMostGroupsAhead = kByCount ? 1 : 8;
  constexpr uint64_t kShare = 186;  // of 256; a little over 1 / (2 ln 2)
  CodeShape shape{};
  int first = 0;
  int length = 1;
  int buckets = kBuckets;
  while (buckets > 1 && first < sorted.size) {
    const int end = sorted.group_end(first, length);
    const uint64_t rest = sorted.before[sorted.size] - sorted.before[first];
    const int needed = group_buckets(length);
    bool has_share = false;
    for (int groups = 1; groups <= kMostGroupsAhead && !has_share; groups *= 2) {
      const int ahead = std::min(first + groups * group_symbols(length), sorted.size);
      const uint64_t count = sorted.before[ahead] - sorted.before[first];
      has_share = count * buckets * 256 >= rest * needed * groups * kShare;
    }
    if (needed < buckets && has_share) {
      ++shape[length];
      buckets -= needed;
      first = end;
    } else {
      ++length;
    }
  }
  if (first < sorted.size) ++shape[simd::kMaxAlignedLength];
  return shape;
}

// Makes a shape that holds all symbols legal: no bucket unused, and the last more than half full.
// Every change shortens some code and lengthens none.
void settle(CodeShape& shape, int symbols) {
  for (;;) {
    int longest = 0;
    int left = symbols;
    int free = kBuckets;
    for (int length = 1; length <= simd::kMaxAlignedLength; ++length) {
      const int bits = std::max(length - kBucketBits, 0);
      shape[length] = std::min(shape[length], (std::max(left, 0) + (1 << bits) - 1) >> bits);
      left -= shape[length] << bits;
      free -= shape[length] * group_buckets(length);
      longest = shape[length] != 0 ? length : longest;
    }
    if (longest > kBucketBits && -2 * left >= group_symbols(longest)) {
      --shape[longest];
      const auto others = static_cast<unsigned>(group_symbols(longest) + left - 1);
      ++shape[kBucketBits + std::bit_width(others)];
    } else if (free > 0) {
      ++shape[longest - 1];
    } else {
      return;
    }
  }
}

ByteLengths assign_lengths(const SortedSymbols& sorted, CodeShape shape) {
  HFL_ASSERT(sorted.size >= 2);
  settle(shape, sorted.size);
  ByteLengths lengths{};
  for (int length = 1, first = 0; first < sorted.size; ++length) {
    const int end = std::min(first + shape[length] * group_symbols(length), sorted.size);
    for (; first < end; ++first) lengths[sorted.symbols[first]] = static_cast<uint8_t>(length);
  }
  return lengths;
}

}  // namespace

ByteLengths quick_aligned_lengths(const Histogram& counts) {
  SortedSymbols sorted;
  simd::sort_by_count(counts, false, sorted);
  return assign_lengths(sorted, walk_shape<true>(sorted));
}

ByteLengths monotone_lengths(const Histogram& counts) {
  const auto first = static_cast<int>(lowest_symbol(counts));
  HFL_ASSERT(first < 256);
  int end = 256;
  while (counts[end - 1] == 0) --end;
  SortedSymbols by_value;
  by_value.size = end - first;
  by_value.before[0] = 0;
  std::iota(by_value.symbols.begin(), by_value.symbols.end(), static_cast<uint8_t>(first));
  std::partial_sum(counts.begin() + first, counts.begin() + end, by_value.before.begin() + 1);
  return assign_lengths(by_value, walk_shape<false>(by_value));
}

ByteLengths best_aligned_lengths(const Histogram& counts, Buffer& scratch) {
  SortedSymbols sorted;
  simd::sort_by_count(counts, true, sorted);
  return assign_lengths(
      sorted, simd::best_aligned_shape(sorted, scratch.take(simd::kAlignedSearchRoom).data()));
}

}  // namespace hufflane::engine
