// The content is taken in legs. A leg begins at a place that has a match, and ends where no match
// reaches further, at a match that is long enough to take without a thought, or at a fixed length.
// Within it, each place keeps only the cheapest way found to get there.
#include "engine/models/repeats/priced_search.h"

#include <algorithm>

#include "engine/models/repeats/match_prices.h"
#include "engine/models/repeats/match_tree.h"
#include "simd/ops/assert.h"
#include "simd/repeats/match_length.h"

namespace hufflane::engine {
namespace {

constexpr size_t kLongestLeg = 2048;
constexpr size_t kMostLongEnough = 256;
constexpr size_t kSteps = kLongestLeg + kMostLongEnough + 1;

// The latest first, as the classes name them.
using RecentOffsets = std::array<uint32_t, simd::kRecentClasses>;

RecentOffsets after_match(const RecentOffsets& before, uint32_t offset) {
  RecentOffsets after;
  after[0] = offset;
  std::copy_n(before.begin(), before.size() - 1, after.begin() + 1);
  return after;
}

// The cheapest way to a place of the leg.
struct Step {
  uint32_t price;     // of the leg so far, with that of the length of the last literals
  uint32_t length;    // of the match that ends here; 0 for a literal
  uint32_t offset;    // of that match
  uint32_t literals;  // since the last match
};

struct Leg {
  std::array<Step, kSteps> steps;
  std::array<RecentOffsets, kSteps> recent;  // set when a place is reached
  std::array<uint32_t, kSteps> path;
};

class PricedSearch {
 public:
  PricedSearch(Bytes block, size_t start, const PlaceIndex& index, const RepeatsEffort& effort,
               Leg& leg, simd::MatchSink& sink)
      : block_(block),
        limit_(block.size() - std::min(block.size(), MatchTree::kLookahead)),
        long_enough_(effort.long_enough),
        tree_(block, index, effort),
        prices_(block.subspan(start)),
        leg_(leg),
        sink_(sink),
        covered_(start) {
    HFL_ASSERT(long_enough_ <= kMostLongEnough);
    recent_.fill(1);
  }

  void run() {
    for (size_t place = covered_; place < limit_;) {
      place = walk_leg(place);
      prices_.refresh();
    }
  }

 private:
  // Returns where the next one begins.
  size_t walk_leg(size_t first) {
    const auto literals = static_cast<uint32_t>(first - covered_);
    leg_.steps[0] = {prices_.literal_length(literals), 0, 0, literals};
    leg_.recent[0] = recent_;
    reach_ = 0;
    size_t at = 0;
    do {
      if (const uint32_t offset = offer_matches(first + at, at)) {
        take_path(first, at);
        return take_long_match(first + at, offset);
      }
      offer_literal(first + at, at);
      const Step& step = leg_.steps[++at];
      leg_.recent[at] = step.length == 0 ? leg_.recent[at - 1]
                                         : after_match(leg_.recent[at - step.length], step.offset);
    } while (at < reach_ && at < kLongestLeg && first + at < limit_);
    take_path(first, at);
    return first + at;
  }

  void reach_to(size_t end) {
    for (; reach_ < end; ++reach_) leg_.steps[reach_ + 1].price = UINT32_MAX;
  }

  void offer_literal(size_t place, size_t at) {
    const Step& from = leg_.steps[at];
    const uint32_t price = from.price + prices_.literal(block_[place]) +
                           prices_.literal_length(from.literals + 1) -
                           prices_.literal_length(from.literals);
    reach_to(at + 1);
    if (price <= leg_.steps[at + 1].price) leg_.steps[at + 1] = {price, 0, 0, from.literals + 1};
  }

  void offer_lengths(size_t at, size_t least, size_t most, uint32_t offset, uint32_t offset_price) {
    const uint32_t base = leg_.steps[at].price + offset_price + prices_.literal_length(0);
    reach_to(at + most);
    for (size_t length = least; length <= most; ++length) {
      const uint32_t price = base + prices_.match_length(length);
      Step& step = leg_.steps[at + length];
      if (price < step.price) step = {price, static_cast<uint32_t>(length), offset, 0};
    }
  }

  // Returns the offset of a match that is long enough, or 0.
  uint32_t offer_matches(size_t place, size_t at) {
    const std::span<const MatchTree::Match> found = tree_.enter(place);
    const size_t end = std::min(block_.size(), place + long_enough_);
    const auto front = load_le<uint32_t>(&block_[place]);
    // Offsets come from the cheapest, so each is offered only for lengths that those before lack.
    size_t longest = simd::kMinMatch - 1;
    for (size_t kind = 0; kind < simd::kRecentClasses && place != 0; ++kind) {
      const uint32_t offset = leg_.recent[at][kind];
      if ((load_le<uint32_t>(&block_[place - offset]) ^ front) << 8 != 0) continue;
      const size_t length = simd::common_length(block_.data(), place, offset, end);
      if (length == long_enough_) return offset;
      if (length <= longest) continue;
      offer_lengths(at, longest + 1, length, offset, prices_.recent_offset(kind));
      longest = length;
    }
    for (const auto& [length, offset] : found) {
      if (length == long_enough_) return offset;
      if (length <= longest) continue;
      offer_lengths(at, longest + 1, length, offset, prices_.new_offset(offset));
      longest = length;
    }
    return 0;
  }

  void take_match(size_t start, size_t length, uint32_t offset) {
    auto kind = static_cast<uint32_t>(std::ranges::find(recent_, offset) - recent_.begin());
    if (kind == recent_.size()) kind = simd::class_of_new_offset(offset);
    prices_.learn(block_.subspan(covered_, start - covered_), length, offset, kind);
    sink_.add(start, length, offset);
    recent_ = after_match(recent_, offset);
    covered_ = start + length;
  }

  void take_path(size_t first, size_t end) {
    size_t count = 0;
    for (size_t at = end; at != 0; at -= std::max<size_t>(leg_.steps[at].length, 1)) {
      if (leg_.steps[at].length != 0) leg_.path[count++] = static_cast<uint32_t>(at);
    }
    while (count != 0) {
      const size_t at = leg_.path[--count];
      const Step& step = leg_.steps[at];
      take_match(first + at - step.length, step.length, step.offset);
    }
  }

  size_t take_long_match(size_t place, uint32_t offset) {
    take_match(place, simd::common_length(block_.data(), place, offset, block_.size()), offset);
    // Its inside is in the tree already, at its source, but for what runs on past its end.
    for (size_t inside = std::max(place + 1, covered_ - long_enough_);
         inside < std::min(covered_, limit_); ++inside) {
      tree_.enter(inside);
    }
    return covered_;
  }

  Bytes block_;
  size_t limit_;  // no match starts from here on
  size_t long_enough_;
  MatchTree tree_;
  MatchPrices prices_;
  Leg& leg_;
  simd::MatchSink& sink_;
  RecentOffsets recent_;
  size_t covered_;    // by the matches taken, and the literals before them
  size_t reach_ = 0;  // the furthest step that has a price
};

}  // namespace

void search_by_price(Bytes block, size_t start, const PlaceIndex& index,
                     const RepeatsEffort& effort, Buffer& room, simd::MatchSink& sink) {
  PricedSearch(block, start, index, effort, room.take_array<Leg>(1)[0], sink).run();
}

}  // namespace hufflane::engine
