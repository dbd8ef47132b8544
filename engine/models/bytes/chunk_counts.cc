#include "engine/models/bytes/chunk_counts.h"

#include <algorithm>
#include <numeric>

#include "engine/base/sampling.h"
#include "engine/code/aligned_lengths.h"
#include "engine/models/bytes/effort.h"
#include "simd/histogram/histogram.h"
#include "simd/histogram/unseen_values.h"
#include "simd/ops/assert.h"
#include "simd/ops/prefetch.h"

namespace hufflane::engine {
namespace {

// One piece from each stretch, at a varying place so that periodic data is not misjudged. Returns
// the size of the sample. Whole cache lines are the fastest pieces; shorter ones say more, since
// neighbouring bytes are alike.
template <size_t kPiece>
size_t count_sample(Bytes chunk, size_t sampling, Histogram& counts, const CountAids& aids) {
  constexpr size_t kMostSample = 8 << 10;
  alignas(64) std::array<uint8_t, kMostSample> sample;
  const size_t pieces = chunk.size() / (sampling * kPiece);
  HFL_ASSERT(pieces * kPiece <= sample.size());
  for (size_t i = 0; i < pieces; ++i) {
    const size_t piece = i * sampling + golden_step(i, sampling);
    std::memcpy(&sample[i * kPiece], &chunk[piece * kPiece], kPiece);
  }
  simd::count_bytes({sample.data(), pieces * kPiece}, counts, aids.similar, aids.scratch);
  return pieces * kPiece;
}

// Text and small numbers. Without the upper half of the values, their code is built and looked up
// in half the time, which repays a pass that makes sure.
bool has_only_low_values(const Histogram& counts) {
  return std::accumulate(counts.begin() + counts.size() / 2, counts.end(), uint32_t{0}) == 0;
}

}  // namespace

void count_chunk(Bytes chunk, size_t sampling, const CountAids& aids, Segment& segment) {
  segment.size = chunk.size();
  segment.chance_bits = 0;
  if (sampling > 1 && chunk.size() > kLeastSample) {
    segment.counted = count_sample<simd::kCacheLine>(chunk, sampling, segment.counts, aids);
  } else {
    segment.counted = chunk.size();
    simd::count_bytes(chunk, segment.counts, aids.similar, aids.scratch);
  }
  segment.highest =
      sampling > 1 && has_only_low_values(segment.counts) ? simd::highest_value(chunk) : UINT8_MAX;
  segment.estimate = simd::estimate_code(segment.counts);
  segment.constant = segment.estimate.symbols == 1 &&
                     (segment.counted == chunk.size() ||
                      std::memcmp(chunk.data(), chunk.data() + 1, chunk.size() - 1) == 0);
}

void sample_chunk(Bytes chunk, size_t most_sampling, const CountAids& aids, Segment& segment) {
  HFL_ASSERT(chunk.size() >= kLeastSampling * kLeastSample);
  // Pieces of 8 or 16 bytes gave no smaller files.
  constexpr size_t kPiece = 32;
  const size_t sampling = std::min(chunk.size() / kLeastSample, most_sampling);
  const size_t counted = count_sample<kPiece>(chunk, sampling, segment.counts, aids);
  for (uint32_t& count : segment.counts) count *= static_cast<uint32_t>(sampling);
  segment.estimate = simd::estimate_code(segment.counts);
  segment.size = chunk.size();
  segment.counted = counted * sampling;
  segment.chance_bits = chance_bits_of(segment.estimate.symbols) * (sampling - 1);
  segment.highest = UINT8_MAX;
  segment.constant = false;
}

void add_missed_values(Bytes chunk, Segment& segment) {
  simd::add_unseen_values(chunk, segment.counts);
  segment.estimate = simd::estimate_code(segment.counts);
  segment.counted = segment.size;
}

bool may_suit_monotone_code(Bytes chunk) {
  constexpr size_t kGlance = 256;
  constexpr size_t kPiece = 8;
  HFL_ASSERT(chunk.size() >= kGlance);
  Histogram counts;
  const size_t total = count_sample<kPiece>(chunk, chunk.size() / kGlance, counts, {});
  return roughly_falls(counts, lowest_symbol(counts), total, 1);
}

bool prepare_for_monotone_code(Segment& sample) {
  // Whole, aligned lengths alone cost up to 1% over the entropy. This allows 0.5% more.
  constexpr size_t kMostExcessShare = 64;
  const std::optional<MonotoneCode> code = try_monotone_code(sample, sample.counts);
  if (!code ||
      code->bits > sample.estimate.bits + sample.chance_bits + code->bits / kMostExcessShare) {
    return false;
  }
  // The search for missed values would find most of these, slowly.
  for (size_t value = 0; value < sample.counts.size(); ++value) {
    sample.counts[value] += sample.counts[value] == 0 && code->lengths[value] != 0 ? 1 : 0;
  }
  return true;
}

}  // namespace hufflane::engine
