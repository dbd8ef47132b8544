#pragma once

#include "engine/base/buffer.h"
#include "engine/models/repeats/lazy_search.h"

namespace hufflane::engine {

// Runs a level's search for repeats, and keeps its tables.
class MatchFinder {
 public:
  // The searches that follow know nothing of what was searched before.
  void begin_block(size_t size, const RepeatsEffort& effort);

  // Finds matches for `window`, the front of the block, from `start` on. Their sources lie in what
  // this call and the earlier ones for the block have searched, which all lies before `start`.
  void search(Bytes window, size_t start, simd::MatchSink& sink);

 private:
  RepeatsEffort effort_{};
  PlaceIndex index_{};
  Buffer slots_;
  Buffer links_;
  Buffer leg_;
};

}  // namespace hufflane::engine
