#pragma once

#include <vector>

#include "engine/models/bytes/effort.h"
#include "simd/codes/entropy.h"

namespace hufflane::engine {

// Neighbouring chunks that share a code.
struct Segment {
  alignas(64) Histogram counts;  // of the sample, where there is one
  simd::CodeEstimate estimate;
  size_t size;
  size_t counted;
  bool constant;
};

Segment merged(const Segment& first, const Segment& second);

// Counts content chunk by chunk, and merges neighbours while that is smaller than another table.
class Segmenter {
 public:
  // Valid until the next call.
  std::span<Segment> split(Bytes content, const Effort& effort);

 private:
  size_t merge_best_first(size_t count);

  struct Link {
    size_t previous;
    size_t next;
    int64_t saving;  // of merging with the next
  };

  std::vector<Segment> segments_;
  std::vector<Link> links_;
  // Of the call before. Its last segment speeds up the next count, and changes no result.
  size_t last_count_ = 0;
};

}  // namespace hufflane::engine
