#include "engine/models/repeats/match_finder.h"

#include <algorithm>

#include "engine/models/repeats/priced_search.h"
#include "simd/repeats/greedy_search.h"
#include "simd/repeats/slot_table.h"

namespace hufflane::engine {

void MatchFinder::begin_block(size_t size, const RepeatsEffort& effort) {
  effort_ = effort;
  // Clearing more slots than there are places would take longer than the search.
  const int bits =
      std::min(effort.slot_bits, std::max(static_cast<int>(std::bit_width(size - 1)), 8));
  const std::span<uint32_t> slots = slots_.take_array<uint32_t>(size_t{1} << bits);
  // That is also kNoPlace in each.
  simd::SlotTable::clear(slots);
  const size_t links = effort.search == MatchSearch::kPriced ? 2
                       : effort.search == MatchSearch::kLazy ? 1
                                                             : 0;
  index_ = {slots.data(), bits, links_.take_array<uint32_t>(links * size).data()};
}

void MatchFinder::search(Bytes window, size_t start, simd::MatchSink& sink) {
  switch (effort_.search) {
    case MatchSearch::kGreedy:
      return simd::search_greedily(
          window, start,
          {index_.latest, index_.hash_bits, effort_.hashed_bytes, effort_.step, effort_.patience},
          sink);
    case MatchSearch::kLazy:
      return search_lazily(window, start, index_, effort_, sink);
    case MatchSearch::kPriced:
      return search_by_price(window, start, index_, effort_, leg_, sink);
  }
}

}  // namespace hufflane::engine
