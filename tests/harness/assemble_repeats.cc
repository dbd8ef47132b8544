#include <algorithm>

#include "tests/harness/assembler.h"

namespace hufflane::harness {
namespace {

// Mostly up to `usual`, but also where a length takes another byte, and now and then any.
size_t random_length(Rng& rng, size_t usual, size_t most) {
  constexpr std::array<size_t, 3> kEdges = {255, 255 + 128, 255 + 16384};
  if (!rng.one_in(1 + 2000 / usual)) return std::min(rng.below(usual), most);
  if (rng.one_in(2)) return rng.size_up_to(most + 1) - 1;
  const size_t edge = kEdges[rng.below(kEdges.size())];
  return edge + 1 > most ? 0 : rng.from(edge - 1, edge + 1);
}

// `before` bytes of the block precede the match.
size_t random_offset(Rng& rng, size_t before) {
  switch (rng.below(4)) {
    case 0:
      return rng.from(1, std::min<size_t>(before, 70));
    case 1:
      return before + 1 - rng.size_up_to(before);
    default:
      return rng.size_up_to(before);
  }
}

}  // namespace

RepeatsFields repeats_fields(const Matches& matches, const Parts& literals) {
  using enum RepeatsFields::List;
  const size_t literal_count = part_list(literals).size;
  RepeatsFields fields{literal_count, matches.size(), literal_count};
  std::array<Data, RepeatsFields::kLiterals> lists;
  const auto add_length = [&](Data& list, size_t length) {
    append_integer(list, std::min<size_t>(length, 255), 1);
    if (length >= 255) append_varint(fields.long_lengths, length - 255);
  };
  for (const Match& match : matches) {
    fields.size += match.length;
    add_length(lists[kLiteralLengths], match.literals);
    add_length(lists[kMatchLengths], match.length - 3);
    if (match.spelling == Match::kRecent) {
      append_integer(lists[kClasses], match.offset, 1);
      continue;
    }
    const size_t value = match.offset - 1;
    const bool far = match.spelling == Match::kFar || 16 + value / 256 >= 248;
    append_integer(lists[kClasses], far ? 248 + value / 65536 : 16 + value / 256, 1);
    append_integer(lists[kLows], value, 1);
    if (far) append_integer(lists[kMiddles], value / 256, 1);
  }
  for (size_t k = 0; k < lists.size(); ++k) {
    if (!lists[k].empty()) fields.lists[k] = {stored_part(lists[k])};
  }
  fields.lists[kLiterals] = literals;
  return fields;
}

Part repeats_part(const RepeatsFields& fields) {
  Data body;
  append_integer(body, fields.match_count, 3);
  append_integer(body, fields.literal_count, 3);
  append_sized(body, fields.long_lengths);
  for (const Parts& list : fields.lists) {
    if (!list.empty())
      (&list == &fields.lists.back() ? append : append_sized)(body, part_list(list).payload);
  }
  return {kRepeats, fields.size, body};
}

Part repeats_part(Rng& rng, const Matches& matches, size_t last_literals) {
  size_t count = last_literals;
  for (const Match& match : matches) count += match.literals;
  return repeats_part(
      repeats_fields(matches, count == 0 ? Parts() : Parts{stored_part(rng, count)}));
}

Matches random_matches(Rng& rng, size_t size, size_t earlier) {
  const size_t usual_literals = rng.size_up_to(80);
  const size_t usual_length = rng.size_up_to(600);
  const size_t recent_in_eight = rng.below(9);
  const size_t far_in_eight = rng.one_in(2) ? 0 : rng.below(9);
  const size_t end = earlier + (rng.one_in(4) ? size + 1 - rng.size_up_to(size - 3) : size);
  Rng bulk = rng.fork();
  Matches matches;
  for (size_t at = earlier; at + 3 <= end;) {
    // A script steers the first few.
    Rng& dice = matches.size() < 8 ? rng : bulk;
    Match match{};
    match.literals = std::max<size_t>(random_length(dice, usual_literals, end - at - 3), at == 0);
    at += match.literals;
    match.length = 3 + random_length(dice, usual_length, end - at - 3);
    if (dice.below(8) < recent_in_eight) {
      match.spelling = Match::kRecent;
      match.offset = dice.size_up_to(16) - 1;
    } else {
      match.spelling = dice.below(8) < far_in_eight ? Match::kFar : Match::kNew;
      match.offset = random_offset(dice, at);
    }
    at += match.length;
    matches.push_back(match);
  }
  return matches;
}

Part random_repeats_part(Rng& rng, size_t size, size_t earlier) {
  const Matches matches = random_matches(rng, size, earlier);
  size_t literal_count = size;
  for (const Match& match : matches) literal_count -= match.length;
  RepeatsFields fields = repeats_fields(matches, random_inner_list(rng, literal_count));
  for (Parts& list : std::span(fields.lists).first(RepeatsFields::kLiterals)) {
    if (!list.empty()) list = random_spelling(rng, list[0].body);
  }
  return repeats_part(fields);
}

}  // namespace hufflane::harness
