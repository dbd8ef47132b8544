#include "engine/models/repeats/lazy_search.h"

#include <utility>

#include "simd/repeats/match_length.h"

namespace hufflane::engine {
namespace {

class LazySearch {
 public:
  LazySearch(Bytes block, size_t start, const PlaceIndex& index, const RepeatsEffort& effort)
      : block_(block), index_(index), effort_(effort), entered_(start) {}

  void run(size_t place, simd::MatchSink& sink) {
    const size_t limit = block_.size() - std::min(block_.size(), sizeof(uint64_t));
    for (size_t covered = place; place < limit;) {
      Match match = best_at(place);
      if (match.length == 0) {
        entered_ = place += effort_.step + simd::skipped_places(place - covered, effort_.patience);
        continue;
      }
      for (; match.length < effort_.long_enough && place + 1 < limit; ++place) {
        const Match next = best_at(place + 1);
        if (next.worth <= match.worth + kLiteralWorth) break;
        match = next;
      }
      const size_t before = simd::common_length_before(block_.data(), place, match.offset, covered);
      sink.add(place - before, before + match.length, match.offset);
      covered = place += match.length;
      if (match.offset != recent_[0]) recent_ = {match.offset, recent_[0], recent_[1], recent_[2]};
    }
  }

 private:
  // A match's worth is about the bits that it saves.
  static constexpr int kByteWorth = 5;
  static constexpr int kLiteralWorth = 3;
  static constexpr int kLengthsCost = 9;

  struct Match {
    size_t length = 0;
    size_t offset = 0;
    int worth = 0;
  };

  uint32_t enter(size_t place) {
    const uint64_t hash =
        load_le<uint64_t>(&block_[place]) * simd::hash_factor(effort_.hashed_bytes);
    uint32_t& latest = index_.latest[hash >> (64 - index_.hash_bits)];
    return index_.links[place] = std::exchange(latest, static_cast<uint32_t>(place));
  }

  void consider(size_t place, size_t offset, int offset_cost, Match& best) const {
    const size_t length = simd::common_length(block_.data(), place, offset, block_.size());
    const int worth = kByteWorth * static_cast<int>(length) - kLengthsCost - offset_cost;
    if (worth > best.worth) best = {length, offset, worth};
  }

  // Places must rise from call to call.
  Match best_at(size_t place) {
    // The inside of a long match is in the chains already, at its source.
    entered_ = std::max(entered_, place - std::min(place, 4 * effort_.long_enough));
    for (; entered_ < place; ++entered_) enter(entered_);
    size_t source = enter(entered_++);

    Match best;
    const auto front = load_le<uint32_t>(&block_[place]);
    for (const size_t offset : recent_) {
      if (offset <= place && (load_le<uint32_t>(&block_[place - offset]) ^ front) << 8 == 0) {
        consider(place, offset, 2, best);
      }
    }
    const size_t most = std::min(effort_.long_enough, block_.size() - place);
    for (size_t left = effort_.depth; left != 0 && source < place && best.length < most; --left) {
      // Only a longer match can be worth more, since offsets grow along the chain.
      const size_t at = std::max<size_t>(best.length, 3) - 3;
      if (load_le<uint32_t>(&block_[source + at]) == load_le<uint32_t>(&block_[place + at])) {
        consider(place, place - source, static_cast<int>(std::bit_width(place - source)), best);
      }
      source = index_.links[source];
    }
    return best;
  }

  Bytes block_;
  PlaceIndex index_;
  RepeatsEffort effort_;
  size_t entered_;  // the first place that is not in the chains
  std::array<size_t, 4> recent_ = {1, 2, 4, 8};
};

}  // namespace

void search_lazily(Bytes block, size_t start, const PlaceIndex& index, const RepeatsEffort& effort,
                   simd::MatchSink& sink) {
  LazySearch(block, start, index, effort).run(start, sink);
}

}  // namespace hufflane::engine
