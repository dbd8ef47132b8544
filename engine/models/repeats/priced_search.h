#pragma once

#include "engine/base/buffer.h"
#include "engine/models/repeats/lazy_search.h"

namespace hufflane::engine {

// Finds the matches at every place, and takes the cheapest path through them, by prices that it
// learns on the way. The work at each place is bounded, so the time is linear.
void search_by_price(Bytes block, size_t start, const PlaceIndex& index,
                     const RepeatsEffort& effort, Buffer& room, simd::MatchSink& sink);

}  // namespace hufflane::engine
