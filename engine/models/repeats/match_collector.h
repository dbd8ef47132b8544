#pragma once

#include "engine/models/lists/list_encoder.h"
#include "simd/repeats/match_lists.h"

namespace hufflane::engine {

// Gathers a search's matches into the lists of a repeats part, and writes its body.
class MatchCollector final : public simd::MatchSink {
 public:
  // For `window` from `start` on.
  MatchCollector(Bytes window, size_t start, Buffer& room);

  // Call it once, after the search. Returns the body's size; nothing if there is no match, or if
  // the body does not fit.
  [[nodiscard]] std::optional<size_t> write(Coding coding, ListEncoder& lists, MutableBytes body);

 private:
  void take() override;

  Bytes window_;
  size_t most_matches_;
  uint8_t* mask_;
  uint8_t* literals_;
  uint8_t* long_lengths_;
  simd::GrowingLists lists_{};
};

}  // namespace hufflane::engine
