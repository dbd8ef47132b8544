#include "engine/models/bytes/segmenter.h"

#include <algorithm>

#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

constexpr int64_t kNeverMerge = -1;

// A code's table and its place in a part, roughly: about four bits a symbol, of which the two that
// tell the symbols from the other values come to 256 at most.
size_t table_bits(size_t symbols) {
  constexpr size_t kFixedBits = 120;
  return kFixedBits + std::min(4 * symbols, 256 + 2 * symbols);
}

// In bits of what was counted.
int64_t segment_cost(const Segment& segment, size_t sampling) {
  // A constant segment needs no code, but restarts the lanes around it: two headers and 32 lanes.
  constexpr size_t kRestartBits = 480;
  if (segment.constant) return static_cast<int64_t>(kRestartBits / sampling);
  const size_t symbols = segment.estimate.symbols;
  // Two samples of one source differ by chance. A code for one covers every value.
  const size_t overhead = sampling > 1 ? symbols + table_bits(256) / sampling
                                       : segment.chance_bits + table_bits(symbols);
  return static_cast<int64_t>(segment.estimate.bits + overhead);
}

int64_t saving(const Segment& first, const Segment& second, const Segment& both, size_t sampling) {
  return segment_cost(first, sampling) + segment_cost(second, sampling) -
         segment_cost(both, sampling);
}

}  // namespace

std::span<Segment> Segmenter::split(Bytes content, const Effort& effort) {
  const size_t chunks = divide_up(content.size(), effort.chunk_size);
  if (segments_.size() < chunks) segments_.resize(chunks);
  size_t count = 0;
  // Where the data keeps changing, a thin sample would be counted in vain.
  bool steady = true;
  for (size_t at = 0; at < content.size(); at += effort.chunk_size) {
    const Bytes chunk = content.subspan(at, std::min(effort.chunk_size, content.size() - at));
    const bool always = effort.checked_sample == CheckedSample::kAlways;
    const bool careful = effort.checked_sample == CheckedSample::kWhereAsGood;
    if ((always || (careful && steady)) && add_by_thin_sample(chunk, always, count)) continue;
    const size_t before = count;
    if (!careful || !add_by_dense_sample(chunk, count)) add_counted(chunk, effort, count);
    steady = count == before || count == 1;
  }
  last_count_ = effort.thorough ? merge_best_first(count) : count;
  return {segments_.data(), last_count_};
}

CountAids Segmenter::aids_after(size_t count) {
  const size_t before = count != 0 ? count : last_count_;
  return {before != 0 ? &segments_[before - 1].counts : nullptr,
          count_scratch_.take(simd::kCountRoom)};
}

// Unless `always`, the chunk must be like the last segment or suit a monotone code. False if
// nothing was added.
bool Segmenter::add_by_thin_sample(Bytes chunk, bool always, size_t& count) {
  if (chunk.size() < kLeastSampling * kLeastSample) return false;
  if (!always && count == 0 && !may_suit_monotone_code(chunk)) return false;
  Segment& sample = segments_[count];
  // One byte in 8 takes about as long as the search for what it missed.
  constexpr size_t kMostSampling = 8;
  sample_chunk(chunk, kMostSampling, aids_after(count), sample);
  // Only exact counts can tell a constant chunk.
  if (sample.estimate.symbols == 1) return false;
  ++count;
  if (!merge_last_two(1, count) && !prepare_for_monotone_code(sample) && !always) {
    --count;
    return false;
  }
  add_missed_values(chunk, segments_[count - 1]);
  return true;
}

// This sample may get a code of its own, so it must be large enough to fit one to.
bool Segmenter::add_by_dense_sample(Bytes chunk, size_t& count) {
  constexpr size_t kLeastChunk = 32 << 10;
  constexpr size_t kMostChanceShare = 256;
  if (chunk.size() < kLeastChunk) return false;
  Segment& sample = segments_[count];
  sample_chunk(chunk, kLeastSampling, aids_after(count), sample);
  if (sample.estimate.symbols == 1 ||
      sample.chance_bits > sample.estimate.bits / kMostChanceShare) {
    return false;
  }
  ++count;
  merge_last_two(1, count);
  add_missed_values(chunk, segments_[count - 1]);
  return true;
}

void Segmenter::add_counted(Bytes chunk, const Effort& effort, size_t& count) {
  count_chunk(chunk, effort.sampling, aids_after(count), segments_[count]);
  ++count;
  if (!effort.thorough) merge_last_two(effort.sampling, count);
}

bool Segmenter::merge_last_two(size_t sampling, size_t& count) {
  if (count < 2) return false;
  const Segment both = merged(segments_[count - 2], segments_[count - 1]);
  // A sample's pieces differ by more than chance would have it. So a split that a sample suggests
  // must save this share of the chunk's size, which is about what the sample gets wrong.
  // It is larger for a sample that nothing checks.
  const int64_t doubt_share = sampling > 1 ? 128 : 400;
  const Segment& last = segments_[count - 1];
  const bool sampled = sampling > 1 || last.chance_bits != 0;
  const int64_t doubt = sampled ? last.estimate.bits / doubt_share : 0;
  if (saving(segments_[count - 2], last, both, sampling) + doubt < 0) return false;
  segments_[--count - 1] = both;
  return true;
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
