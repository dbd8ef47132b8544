#pragma once

#include "engine/models/repeats/lazy_search.h"

namespace hufflane::engine {

// For each hash of four bytes, a binary search tree of the places so far, ordered by the bytes that
// follow them, with the latest at the root. A walk's depth and each comparison are bounded.
class MatchTree {
 public:
  // A place needs this many bytes from it on.
  static constexpr size_t kLookahead = 8;
  static constexpr size_t kMostDepth = 64;

  struct Match {
    uint32_t length;
    uint32_t offset;
  };

  // The upper half of index.latest is for matches of three bytes.
  MatchTree(Bytes block, const PlaceIndex& index, const RepeatsEffort& effort)
      : block_(block), index_(index), effort_(effort) {}

  // Enters `place`, which is above all entered before. Returns its matches by rising length, each
  // with the nearest offset found; none is longer than effort.long_enough.
  std::span<const Match> enter(size_t place);

 private:
  Bytes block_;
  PlaceIndex index_;
  RepeatsEffort effort_;
  std::array<Match, kMostDepth + 1> found_{};
};

}  // namespace hufflane::engine
