// Ways to describe one chunk as a segment.
#pragma once

#include "engine/models/bytes/segment.h"

namespace hufflane::engine {

// What speeds up simd::count_bytes.
struct CountAids {
  const Histogram* similar = nullptr;
  MutableBytes scratch;
};

// Counts one byte in `sampling`, or every byte of a short chunk.
void count_chunk(Bytes chunk, size_t sampling, const CountAids& aids, Segment& segment);

// The first half of a checked sample: counts that are scaled up, and may lack rare values. The
// chunk has at least kLeastSampling * kLeastSample bytes.
void sample_chunk(Bytes chunk, size_t most_sampling, const CountAids& aids, Segment& segment);

// The second half, for the segment that the chunk has become or joined.
void add_missed_values(Bytes chunk, Segment& segment);

// A glance at 256 bytes, which spares most other data the cost of a sample.
bool may_suit_monotone_code(Bytes chunk);

// A monotone code has so few parameters that a sample settles them. If one suits the result of
// sample_chunk, this counts every value that it would cover as present.
bool prepare_for_monotone_code(Segment& sample);

}  // namespace hufflane::engine
