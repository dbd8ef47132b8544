#include "engine/models/bytes/segmenter.h"

#include <algorithm>

#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

constexpr int64_t kNeverMerge = -1;

// One cache line from each stretch, at a varying place so that periodic data is not misjudged.
size_t count_sample(Bytes chunk, size_t sampling, Histogram& counts, const Histogram* similar) {
  constexpr size_t kLine = 64;
  constexpr size_t kMostSample = 16 << 10;
  static_assert(std::all_of(kEfforts.begin(), kEfforts.end(), [](const Effort& effort) {
    return effort.sampling == 1 || effort.chunk_size / effort.sampling <= kMostSample;
  }));
  alignas(kLine) std::array<uint8_t, kMostSample> sample;
  const size_t lines = chunk.size() / (sampling * kLine);
  for (size_t i = 0; i < lines; ++i) {
    const size_t line = i * sampling + (i * 0x9E37 % 0x10000 * sampling >> 16);
    std::memcpy(&sample[i * kLine], &chunk[line * kLine], kLine);
  }
  simd::count_bytes({sample.data(), lines * kLine}, counts, similar);
  return lines * kLine;
}

void count_chunk(Bytes chunk, size_t sampling, const Histogram* similar, Segment& segment) {
  segment.size = chunk.size();
  if (sampling > 1 && chunk.size() > kLeastSample) {
    segment.counted = count_sample(chunk, sampling, segment.counts, similar);
  } else {
    segment.counted = chunk.size();
    simd::count_bytes(chunk, segment.counts, similar);
  }
  segment.estimate = simd::estimate_code(segment.counts);
  segment.constant = segment.estimate.symbols == 1 &&
                     (segment.counted == chunk.size() ||
                      std::memcmp(chunk.data(), chunk.data() + 1, chunk.size() - 1) == 0);
}

// A code's table and its place in a part, roughly.
uint32_t table_bits(simd::CodeEstimate estimate) {
  return 120 + std::min(4 * estimate.symbols, 256 + 2 * estimate.symbols);
}

// In bits of what was counted. A constant segment needs no code, but restarts the lanes around it.
int64_t segment_cost(const Segment& segment, size_t sampling) {
  constexpr int64_t kRestartBits = 480;
  if (segment.constant) return kRestartBits / static_cast<int64_t>(sampling);
  // Two samples of one source differ by chance, by about 0.72 bits for each symbol.
  const size_t chance = sampling > 1 ? segment.estimate.symbols : 0;
  return static_cast<int64_t>(segment.estimate.bits + chance +
                              table_bits(segment.estimate) / sampling);
}

int64_t saving(const Segment& first, const Segment& second, const Segment& both, size_t sampling) {
  return segment_cost(first, sampling) + segment_cost(second, sampling) -
         segment_cost(both, sampling);
}

}  // namespace

Segment merged(const Segment& first, const Segment& second) {
  Segment both;
  simd::add_counts(first.counts, second.counts, both.counts);
  both.estimate = simd::estimate_code(both.counts);
  both.size = first.size + second.size;
  both.counted = first.counted + second.counted;
  both.constant = first.constant && second.constant && both.estimate.symbols == 1;
  return both;
}

std::span<Segment> Segmenter::split(Bytes content, const Effort& effort) {
  const size_t chunks = divide_up(content.size(), effort.chunk_size);
  if (segments_.size() < chunks) segments_.resize(chunks);
  size_t count = 0;
  for (size_t at = 0; at < content.size(); at += effort.chunk_size) {
    const Bytes chunk = content.subspan(at, std::min(effort.chunk_size, content.size() - at));
    const size_t before = count != 0 ? count : last_count_;
    const Histogram* const similar = before != 0 ? &segments_[before - 1].counts : nullptr;
    count_chunk(chunk, effort.sampling, similar, segments_[count]);
    if (++count == 1 || effort.thorough) continue;
    const Segment both = merged(segments_[count - 2], segments_[count - 1]);
    if (saving(segments_[count - 2], segments_[count - 1], both, effort.sampling) >= 0) {
      segments_[--count - 1] = both;
    }
  }
  last_count_ = effort.thorough ? merge_best_first(count) : count;
  return {segments_.data(), last_count_};
}

size_t Segmenter::merge_best_first(size_t count) {
  const auto rate = [&](size_t i) {
    const size_t next = links_[i].next;
    links_[i].saving = next == count ? kNeverMerge
                                     : saving(segments_[i], segments_[next],
                                              merged(segments_[i], segments_[next]), 1);
  };
  links_.resize(count);
  for (size_t i = 0; i < count; ++i) {
    links_[i] = {i - 1, i + 1, 0};
    rate(i);
  }
  for (;;) {
    size_t best = 0;
    for (size_t i = 0; i < count; i = links_[i].next) {
      if (links_[i].saving > links_[best].saving) best = i;
    }
    if (links_[best].saving < 0) break;
    const size_t absorbed = links_[best].next;
    segments_[best] = merged(segments_[best], segments_[absorbed]);
    links_[best].next = links_[absorbed].next;
    if (links_[best].next < count) links_[links_[best].next].previous = best;
    rate(best);
    if (best > 0) rate(links_[best].previous);
  }
  size_t kept = 0;
  for (size_t i = 0; i < count; i = links_[i].next) segments_[kept++] = segments_[i];
  return kept;
}

}  // namespace hufflane::engine
