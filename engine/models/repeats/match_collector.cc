#include "engine/models/repeats/match_collector.h"

#include <algorithm>

namespace hufflane::engine {

// Matches that are shorter than this on average, literals included, would hardly pay. The content
// behind the last that has room stays literals.
constexpr size_t kBytesForEachMatch = 4;

MatchCollector::MatchCollector(Bytes window, size_t start, Buffer& room)
    : window_(window), most_matches_((window.size() - start) / kBytesForEachMatch + 1) {
  const size_t size = window.size() - start;
  // A long length takes a byte for 255 of content at most.
  const size_t long_room = size / simd::kLongLength + 2 * simd::kMaxLongLengthSize;
  const size_t literal_room = size + simd::GrowingLists::kLiteralSlack;
  const size_t mask_room = simd::mask_room(most_matches_);
  mask_ = room.take(mask_room + 5 * most_matches_ + long_room + literal_room).data();
  uint8_t* next = mask_ + mask_room;
  for (uint8_t** list : {&lists_.literal_lengths, &lists_.match_lengths, &lists_.classes,
                         &lists_.lows, &lists_.middles}) {
    *list = next;
    next += most_matches_;
  }
  lists_.long_lengths_end = long_lengths_ = next;
  lists_.literals_end = literals_ = next + long_room;
  lists_.covered = start;
  std::fill_n(batch.offsets.begin(), simd::kRecentClasses, 1);
}

void MatchCollector::take() {
  batch.count = std::min(batch.count, most_matches_ - lists_.matches);
  simd::deal_matches(window_, batch, lists_);
}

std::optional<size_t> MatchCollector::write(Coding coding, ListEncoder& lists, MutableBytes body) {
  flush();
  const size_t matches = lists_.matches;
  if (matches == 0) return std::nullopt;
  const Bytes rest = window_.subspan(lists_.covered);
  copy_bytes(rest, lists_.literals_end);
  const Bytes literals(literals_, lists_.literals_end + rest.size());
  const Bytes long_lengths(long_lengths_, lists_.long_lengths_end);
  const Bytes classes(lists_.classes, matches);

  BodyWriter writer(body);
  const Coding inner = coding.inside(kInInner);
  const auto add = [&](Bytes list, bool is_last = false) {
    return list.empty() || lists.add_list(list, is_last, inner, writer);
  };
  const auto add_for_classes = [&](uint8_t least, uint8_t* bytes) {
    const size_t count = simd::mark_classes(classes, least, mask_);
    simd::gather_others({bytes, matches}, mask_, bytes);
    return add({bytes, count});
  };
  const bool fits = writer.add_size_field(matches) && writer.add_size_field(literals.size()) &&
                    writer.add_size_field(long_lengths.size()) && writer.add(long_lengths) &&
                    add({lists_.literal_lengths, matches}) &&
                    add({lists_.match_lengths, matches}) && add(classes) &&
                    add_for_classes(simd::kRecentClasses, lists_.lows) &&
                    add_for_classes(simd::kFirstFarClass, lists_.middles) && add(literals, true);
  return fits ? std::optional(writer.size()) : std::nullopt;
}

}  // namespace hufflane::engine
