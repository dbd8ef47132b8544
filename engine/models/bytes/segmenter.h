#pragma once

#include <vector>

#include "engine/base/buffer.h"
#include "engine/models/bytes/chunk_counts.h"
#include "engine/models/bytes/effort.h"
#include "engine/models/bytes/segment.h"

namespace hufflane::engine {

// Counts content chunk by chunk, and merges neighbours while that is smaller than another table.
class Segmenter {
 public:
  // Valid until the next call.
  std::span<Segment> split(Bytes content, const Effort& effort);

 private:
  // `count` is the number of segments so far.
  bool add_by_thin_sample(Bytes chunk, bool always, size_t& count);
  bool add_by_dense_sample(Bytes chunk, size_t& count);
  void add_counted(Bytes chunk, const Effort& effort, size_t& count);
  bool merge_last_two(size_t sampling, size_t& count);
  CountAids aids_after(size_t count);
  size_t merge_best_first(size_t count);

  struct Link {
    size_t previous;
    size_t next;
    int64_t saving;  // of merging with the next
  };

  std::vector<Segment> segments_;
  std::vector<Link> links_;
  Buffer count_scratch_;
  // Of the call before. Its last segment speeds up the next count, and changes no result.
  size_t last_count_ = 0;
};

}  // namespace hufflane::engine
