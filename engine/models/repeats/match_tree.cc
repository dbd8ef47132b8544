#include "engine/models/repeats/match_tree.h"

#include <utility>

#include "simd/repeats/match_length.h"

namespace hufflane::engine {

std::span<const MatchTree::Match> MatchTree::enter(size_t place) {
  const uint8_t* const block = block_.data();
  const size_t end = std::min(block_.size(), place + effort_.long_enough);
  const auto word = load_le<uint64_t>(block + place);
  const int shift = 64 - (index_.hash_bits - 1);
  uint32_t* const triples = index_.latest + (size_t{1} << (index_.hash_bits - 1));
  const auto here = static_cast<uint32_t>(place);
  size_t count = 0;
  size_t longest = simd::kMinMatch - 1;
  const auto note = [&](size_t length, size_t source) {
    if (length <= longest) return;
    longest = length;
    found_[count++] = {static_cast<uint32_t>(length), static_cast<uint32_t>(place - source)};
  };

  // Three bytes pay only for a near offset.
  constexpr size_t kFarthestTriple = 4096;
  const size_t triple = std::exchange(triples[word * simd::hash_factor(3) >> shift], here);
  if (triple < place && place - triple <= kFarthestTriple) {
    note(simd::common_length(block, place, place - triple, end), triple);
  }

  // The walk splits the old tree into the places that sort below and above this one, which become
  // its two branches. Each side's last node shares a known number of bytes with it.
  size_t source = std::exchange(index_.latest[word * simd::hash_factor(4) >> shift], here);
  std::array<uint32_t*, 2> open = {&index_.links[2 * place], &index_.links[2 * place + 1]};
  std::array<size_t, 2> shared{};
  for (size_t left = std::min(effort_.depth, kMostDepth); left != 0 && source < place; --left) {
    uint32_t* const branches = &index_.links[2 * source];
    const size_t known = std::min(shared[0], shared[1]);
    size_t length = known + simd::common_length(block, place + known, place - source, end);
    // The order was kept only as far as an earlier window reached, so `known` may be too large.
    if (length > longest) note(simd::common_length(block, place, place - source, end), source);
    if (place + length == end) {
      // As far as the tree looks, this place is the same as that one, and replaces it.
      *open[0] = branches[0];
      *open[1] = branches[1];
      return {found_.data(), count};
    }
    const size_t side = block[source + length] < block[place + length] ? 0 : 1;
    *open[side] = static_cast<uint32_t>(source);
    open[side] = &branches[1 - side];
    shared[side] = length;
    source = *open[side];
  }
  *open[0] = *open[1] = kNoPlace;
  return {found_.data(), count};
}

}  // namespace hufflane::engine
