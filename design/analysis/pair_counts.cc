#include "design/analysis/pair_counts.h"

#include <cmath>
#include <numeric>

namespace hufflane::design {
namespace {

uint64_t sum_of(std::span<const uint64_t> counts) {
  return std::accumulate(counts.begin(), counts.end(), uint64_t{0});
}

// The entropy times the total.
double information(std::span<const uint64_t> counts) {
  const auto total = static_cast<double>(sum_of(counts));
  double bits = 0;
  for (const uint64_t count : counts) {
    const auto times = static_cast<double>(count);
    if (count != 0) bits += times * std::log2(total / times);
  }
  return bits;
}

double bits_each(double bits, uint64_t count) {
  return count == 0 ? 0 : bits / static_cast<double>(count);
}

}  // namespace

void PairCounts::add(Bytes piece, std::optional<uint8_t> before) {
  if (before) {
    ++odd_[*before | piece[0] << 8];
  } else {
    first_byte_ = piece[0];
  }
  for (size_t i = 0; i + 1 < piece.size(); i += 2) ++even_[load_le<uint16_t>(&piece[i])];
  for (size_t i = 1; i + 1 < piece.size(); i += 2) ++odd_[load_le<uint16_t>(&piece[i])];
}

void PairCounts::merge(const PairCounts& other) {
  for (size_t pair = 0; pair < kPairs; ++pair) {
    even_[pair] += other.even_[pair];
    odd_[pair] += other.odd_[pair];
  }
  if (other.first_byte_) first_byte_ = other.first_byte_;
}

void PairCounts::report(Analysis& analysis) const {
  analysis.counts = {};
  double conditional_bits = 0;
  for (size_t first = 0; first < 256; ++first) {
    std::array<uint64_t, 256> followers{};
    for (size_t second = 0; second < 256; ++second) {
      followers[second] = even_[first | second << 8] + odd_[first | second << 8];
      analysis.counts[second] += followers[second];
    }
    conditional_bits += information(followers);
  }
  analysis.conditional_entropy = bits_each(conditional_bits, sum_of(analysis.counts));
  if (first_byte_) ++analysis.counts[*first_byte_];
  analysis.entropy = bits_each(information(analysis.counts), sum_of(analysis.counts));
  analysis.pair_entropy = bits_each(information(even_), 2 * sum_of(even_));
}

}  // namespace hufflane::design
