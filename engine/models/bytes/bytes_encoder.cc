#include "engine/models/bytes/bytes_encoder.h"

#include <algorithm>

#include "engine/code/aligned_lengths.h"
#include "engine/models/bytes/bytes_format.h"
#include "simd/codes/aligned_search.h"
#include "simd/histogram/histogram.h"
#include "simd/ops/assert.h"

namespace hufflane::engine {
namespace {

// A lane costs about a byte, and more of them run faster. Each step up gains less speed than the
// one before, so it may cost less: 1.6%, 0.45% and 0.22% of the output.
constexpr size_t kCodedSizeFor64Lanes = 2 << 10;
constexpr size_t kCodedSizeFor128Lanes = 14 << 10;
constexpr size_t kCodedSizeFor256Lanes = 56 << 10;

// 0 for a single string.
size_t choose_lanes(size_t content_size, size_t coded_size, const Effort& effort) {
  size_t lanes = effort.smallest                       ? 32
                 : coded_size >= kCodedSizeFor256Lanes ? 256
                 : coded_size >= kCodedSizeFor128Lanes ? 128
                 : coded_size >= kCodedSizeFor64Lanes  ? 64
                                                       : 32;
  while (lanes >= simd::kMinLanes && !has_enough_rows(content_size, lanes)) lanes /= 2;
  return lanes < simd::kMinLanes ? 0 : lanes;
}

// Returns the expected size of table and codes.
size_t prepare_code(const ByteLengths& lengths, const Segment& segment, CodedSegment& coded) {
  coded.size = segment.size;
  simd::group_by_length(lengths, coded.code);
  coded.table_size = simd::write_code_sets(coded.code, coded.table.data());
  const size_t bits = simd::coded_bits(segment.counts, lengths);
  return coded.table_size +
         divide_up(segment.counted == segment.size ? bits : bits * segment.size / segment.counted,
                   8);
}

size_t largest_useful_size(const Segment& segment, const Effort& effort) {
  const size_t least_gain =
      effort.smallest ? 0 : segment.size / effort.least_gain_share + segment.chance_bits / 8;
  return segment.size - 1 - least_gain;
}

}  // namespace

ByteLengths BytesEncoder::choose_aligned_lengths(const Segment& segment, const Effort& effort) {
  if (effort.thorough) return best_aligned_lengths(segment.counts, search_scratch_);
  const bool sampled = segment.counted < segment.size;
  Histogram padded;
  if (sampled) {
    // What the sample missed needs a code too, and is taken to be this much rarer than what it saw.
    constexpr uint32_t kUnseenRarity = 16;
    const uint32_t highest = segment.highest;
    for (uint32_t i = 0; i < padded.size(); ++i) {
      padded[i] = kUnseenRarity * segment.counts[i] + (i <= highest ? 1 : 0);
    }
  }
  const Histogram& counts = sampled ? padded : segment.counts;

  // A monotone code runs about a third faster both ways. For that it may cost this share more, and
  // what a free choice of lengths gains by following chance.
  constexpr size_t kMonotoneShare = 256;
  const std::optional<MonotoneCode> monotone = try_monotone_code(segment, counts);
  const size_t chance_bits = segment.chance_bits + chance_bits_of(segment.estimate.symbols);
  const auto monotone_rivals = [&](size_t bits) {
    return monotone && monotone->bits <= bits + bits / kMonotoneShare + chance_bits;
  };
  // Hardly any aligned code comes closer to the entropy than this, so none need be built.
  constexpr size_t kLeastRedundancyShare = 256;
  if (monotone_rivals(segment.estimate.bits + segment.estimate.bits / kLeastRedundancyShare)) {
    return monotone->lengths;
  }

  // The best code gains about 0.2% on the quick one, and for each symbol it takes as long to find
  // as 100 bytes take to encode. From 30 times as many, that adds no more than 3% to the time.
  constexpr size_t kBytesPerSymbolForBest = 30 * 100;
  const ByteLengths lengths =
      !sampled && segment.counted >= segment.estimate.symbols * kBytesPerSymbolForBest
          ? best_aligned_lengths(counts, search_scratch_)
          : quick_aligned_lengths(counts);
  return monotone && monotone_rivals(simd::coded_bits(segment.counts, lengths)) ? monotone->lengths
                                                                                : lengths;
}

std::optional<size_t> BytesEncoder::choose_code(const Segment& segment, const Effort& effort,
                                                CodedSegment& coded) {
  const size_t useful_size = largest_useful_size(segment, effort);
  if (size_t{segment.estimate.bits} * segment.size > 8 * useful_size * segment.counted) {
    return std::nullopt;
  }
  size_t size = prepare_code(choose_aligned_lengths(segment, effort), segment, coded);
  if (effort.smallest) {
    ByteLengths lengths;
    length_builder_.limited(segment.counts, simd::kMaxCodeLength, lengths);
    CodedSegment exact;
    const size_t exact_size = prepare_code(lengths, segment, exact);
    if (exact_size < size) {
      coded = exact;
      size = exact_size;
    }
  }
  return size <= useful_size ? std::optional(size) : std::nullopt;
}

// The segmenter's estimates know nothing of whole code lengths or real tables.
size_t BytesEncoder::merge_by_exact_size(std::span<Segment> segments, const Effort& effort) {
  // A segment without a code ends the lanes before it, and starts new ones after it.
  constexpr size_t kRestartSize = 2 * kPartHeaderSize + simd::kMinLanes;
  const auto size_of = [&](const Segment& segment) {
    CodedSegment coded;
    const auto size = segment.constant ? std::nullopt : choose_code(segment, effort, coded);
    return size ? *size + kSegmentRowsSize : (segment.constant ? 1 : segment.size) + kRestartSize;
  };
  size_t kept = 1;
  size_t last_size = segments.size() > 1 ? size_of(segments[0]) : 0;
  for (const Segment& next : segments.subspan(1)) {
    const Segment both = merged(segments[kept - 1], next);
    const size_t next_size = size_of(next);
    const size_t both_size = size_of(both);
    const bool merging = both_size <= last_size + next_size;
    segments[merging ? kept - 1 : kept++] = merging ? both : next;
    last_size = merging ? both_size : next_size;
  }
  return kept;
}

bool BytesEncoder::write_part(const PendingPart& part, const Effort& effort, PartWriter& parts) {
  const size_t size = part.content.size();
  if (part.kind == PartKind::kConstant) return parts.add(part.kind, size, part.content.first(1));
  if (part.kind == PartKind::kBytes) {
    const bool string_is_best = effort.smallest && part.segments == 1 && size <= kMaxStringContent;
    const size_t lanes = string_is_best ? 0 : choose_lanes(size, part.coded_size, effort);
    const MutableBytes room = parts.body_room(size);
    if (const auto body_size = write_bytes_body(part.content, {codes_.data(), part.segments}, lanes,
                                                room.first(std::min(room.size(), size - 1)))) {
      parts.commit(part.kind, size, *body_size);
      return true;
    }
  }
  return parts.add(PartKind::kStored, size, part.content);
}

bool BytesEncoder::encode(Bytes content, int level, PartWriter& parts) {
  HFL_ASSERT(!content.empty() && content.size() <= simd::kMostEstimatedBytes);
  HFL_ASSERT(level >= kMinLevel && level <= kMaxLevel);
  const Effort effort = effort_for(level, content.size());
  // Sized by the length and the level alone, so that other data of that length allocates nothing.
  const size_t chunks = divide_up(content.size(), effort.chunk_size);
  if (codes_.size() < chunks) codes_.resize(chunks);
  search_scratch_.take(simd::kAlignedSearchRoom);

  std::span<Segment> segments = segmenter_.split(content, effort);
  if (effort.smallest) segments = segments.first(merge_by_exact_size(segments, effort));

  PendingPart part{PartKind::kStored, content.first(0)};
  for (const Segment& segment : segments) {
    // A code goes behind those of the part, and only a part of coded segments has any.
    const std::optional<size_t> coded_size =
        segment.constant ? std::nullopt : choose_code(segment, effort, codes_[part.segments]);
    const PartKind kind = segment.constant ? PartKind::kConstant
                          : coded_size     ? PartKind::kBytes
                                           : PartKind::kStored;
    if (kind != part.kind || kind == PartKind::kConstant) {
      if (!part.content.empty() && !write_part(part, effort, parts)) return false;
      part = {kind, part.content.last(0)};
    }
    part.content = {part.content.data(), part.content.size() + segment.size};
    part.segments += coded_size ? 1 : 0;
    part.coded_size += coded_size.value_or(0);
  }
  return write_part(part, effort, parts);
}

bool BytesEncoder::encode_with(const ByteLengths& lengths, Bytes content, int level,
                               PartWriter& parts) {
  HFL_ASSERT(!content.empty() && content.size() <= simd::kMostEstimatedBytes);
  // Counted again, so that a file that changed since its code was built is still written whole.
  Segment segment{};
  segment.size = segment.counted = content.size();
  simd::count_bytes(content, segment.counts, nullptr, search_scratch_.take(simd::kCountRoom));
  bool covered = true;
  for (size_t value = 0; value < 256; ++value) {
    covered = covered && (segment.counts[value] == 0 || lengths[value] != 0);
  }
  const Effort effort = effort_for(level, content.size());
  PendingPart part{PartKind::kStored, content};
  if (segment.counts[content[0]] == content.size()) {
    part.kind = PartKind::kConstant;
  } else if (covered) {
    if (codes_.empty()) codes_.resize(1);
    part = {PartKind::kBytes, content, 1, prepare_code(lengths, segment, codes_[0])};
    if (part.coded_size > largest_useful_size(segment, effort)) part.kind = PartKind::kStored;
  }
  return write_part(part, effort, parts);
}

}  // namespace hufflane::engine
