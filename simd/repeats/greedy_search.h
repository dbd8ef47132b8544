// The fast search for repeats: it takes a match wherever a hash table or a recent offset shows one.
#pragma once

#include "simd/repeats/match_lists.h"

namespace hufflane::simd {

struct GreedySearch {
  // 2^slot_bits slots of a SlotTable, with places of this block only.
  uint32_t* slots;
  int slot_bits;
  size_t hashed_bytes;  // 4 to 8: shorter matches are found only at a recent offset
  size_t step;          // from two places without a match to the next two; at least 2
  int patience;         // the step grows by one for every 2^patience bytes without a match
};

// Finds matches for `block` from `start` on, in a time that is linear in that size.
void search_greedily(Bytes block, size_t start, const GreedySearch& search, MatchSink& sink);

}  // namespace hufflane::simd
