#include "engine/models/bytes/segment.h"

#include <algorithm>

#include "engine/code/aligned_lengths.h"

namespace hufflane::engine {

Segment merged(const Segment& first, const Segment& second) {
  Segment both;
  simd::add_counts(first.counts, second.counts, both.counts);
  both.estimate = simd::estimate_code(both.counts);
  both.size = first.size + second.size;
  both.counted = first.counted + second.counted;
  // The squared error of the counts adds up, and its cost falls with the total.
  both.chance_bits =
      (first.chance_bits * first.size + second.chance_bits * second.size) / both.size;
  both.highest = std::max(first.highest, second.highest);
  both.constant = first.constant && second.constant && both.estimate.symbols == 1;
  return both;
}

bool roughly_falls(const Histogram& all_counts, size_t lowest, size_t total, size_t sampling) {
  constexpr size_t kStep = 8;
  // A count is out of line by as much as it exceeds twice the mean of the step before, plus what
  // chance can give a rare value. Those bytes would each cost a bit or more too much.
  const size_t chance = 4 * sampling;
  const size_t most_excess = total / 64;
  std::span<const uint32_t> counts = std::span(all_counts).subspan(lowest);
  size_t excess = 0;
  auto ceiling = static_cast<uint32_t>(2 * counts[0] + chance);
  for (; counts.size() >= kStep && excess <= most_excess; counts = counts.subspan(kStep)) {
    uint32_t sum = 0;
    for (const uint32_t count : counts.first<kStep>()) {
      sum += count;
      excess += std::max(count, ceiling) - ceiling;
    }
    ceiling = static_cast<uint32_t>(2 * sum / kStep + chance);
  }
  return excess <= most_excess;
}

std::optional<MonotoneCode> try_monotone_code(const Segment& segment, const Histogram& counts) {
  // With fewer, a lookup is a single shuffle anyway.
  constexpr uint32_t kLeastSymbols = 17;
  if (segment.estimate.symbols < kLeastSymbols) return std::nullopt;
  const size_t sampling = 1 + segment.chance_bits / segment.estimate.symbols;
  if (!roughly_falls(segment.counts, lowest_symbol(counts), segment.counted, sampling)) {
    return std::nullopt;
  }
  MonotoneCode code{monotone_lengths(counts), 0};
  code.bits = simd::coded_bits(segment.counts, code.lengths);
  return code;
}

}  // namespace hufflane::engine
