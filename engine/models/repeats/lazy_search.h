#pragma once

#include "engine/base/levels.h"
#include "simd/repeats/match_lists.h"

namespace hufflane::engine {

// Ends a chain or a branch. It is above every place.
inline constexpr uint32_t kNoPlace = UINT32_MAX;

// What the slower searches know of a block's earlier places.
struct PlaceIndex {
  uint32_t* latest;  // by hash: 2^hash_bits places, at first all kNoPlace
  int hash_bits;
  uint32_t* links;  // for each place: one in a chain, or two in a tree
};

// Follows a chain of earlier places at each place, and takes a match only if the next place has no
// better one. The chain's length is bounded, so the time is linear.
void search_lazily(Bytes block, size_t start, const PlaceIndex& index, const RepeatsEffort& effort,
                   simd::MatchSink& sink);

}  // namespace hufflane::engine
