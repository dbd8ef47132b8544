#include "engine/models/repeats/match_prices.h"

#include <algorithm>
#include <numeric>

#include "engine/base/fixed_log.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

// What one byte that occurs adds to its count. The counts start at 1 or more, so this sets how much
// dearer a byte is that has never occurred.
constexpr uint32_t kWeight = 4;

}  // namespace

void MatchPrices::List::set_prices() {
  // Beyond this the counts are halved, so that prices follow the content as the codes will.
  constexpr uint32_t kMostTotal = kWeight << 14;
  // A sparse part gets a common byte under Huffman's one bit, but not for nothing.
  constexpr uint64_t kLeastPrice = 6;
  const uint32_t total = std::accumulate(counts.begin(), counts.end(), uint32_t{0});
  const uint64_t total_log = fixed_log2(total);
  for (size_t byte = 0; byte < counts.size(); ++byte) {
    const uint64_t price = (total_log - fixed_log2(counts[byte])) >> (kLogFractionBits - 4);
    prices[byte] = static_cast<uint16_t>(std::max(price, kLeastPrice));
    if (total > kMostTotal) counts[byte] -= counts[byte] / 2;
  }
}

MatchPrices::MatchPrices(Bytes content) {
  // Literals are what no match covers, so they are less alike than the content's bytes.
  const Bytes front = content.first(std::min<size_t>(content.size(), 16 << 10));
  simd::count_bytes(front, literals_.counts);
  for (uint32_t byte = 0; byte < 256; ++byte) {
    literals_.counts[byte] =
        2 + static_cast<uint32_t>(literals_.counts[byte] * 2048 / front.size());
    literal_lengths_.counts[byte] = 1 + 256 / (1 + byte * byte);
    match_lengths_.counts[byte] = 1 + 512 / (8 + byte * byte / 4);
    classes_.counts[byte] =
        1 +
        64 / (1 + (byte < simd::kRecentClasses ? 2 * byte : byte - uint32_t{simd::kRecentClasses}));
    lows_.counts[byte] = 4 * kWeight;
  }
  refresh();
}

void MatchPrices::learn(Bytes literals, size_t length, uint32_t offset, uint32_t kind) {
  for (const uint8_t byte : literals) literals_.counts[byte] += kWeight;
  literal_lengths_.counts[std::min(literals.size(), simd::kLongLength)] += kWeight;
  match_lengths_.counts[std::min(length - simd::kMinMatch, simd::kLongLength)] += kWeight;
  classes_.counts[kind] += kWeight;
  if (kind >= simd::kRecentClasses) lows_.counts[(offset - 1) % 256] += kWeight;
  ++learnt_;
}

void MatchPrices::refresh() {
  if (learnt_ < next_refresh_) return;
  next_refresh_ = learnt_ + std::clamp<size_t>(learnt_ / 2, 32, 512);
  for (List* list : {&literals_, &literal_lengths_, &match_lengths_, &classes_, &lows_}) {
    list->set_prices();
  }
}

}  // namespace hufflane::engine
