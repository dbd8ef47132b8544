#include "engine/recovery/block_placer.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// Tries the offsets `step`, 2 * `step` and so on up to `span`, counted both from `known`, which the
// damaged frame has reached, and from the start of a new frame.
template <class Fits, class MayGoOn>
std::optional<uint64_t> try_offsets(uint64_t known, uint64_t step, uint64_t span, const Fits& fits,
                                    const MayGoOn& may_go_on) {
  for (uint64_t lost = 0; lost <= span && may_go_on(); lost += step) {
    if (fits(known + lost)) return known + lost;
    if ((lost < known || known % step != 0) && fits(lost)) return lost;
  }
  return std::nullopt;
}

}  // namespace

uint64_t Damage::most_content_before(uint64_t at) const {
  // A full block of one value.
  constexpr size_t kShortestFullUnit = 8;
  // Blocks that may have been cut out of the file, and so have left no gap.
  constexpr uint64_t kMostBlocksCutOut = 4096;
  const uint64_t gap = at - std::min(at, cursor.at);
  return cursor.content_offset + (gap / kShortestFullUnit + kMostBlocksCutOut) * kBlockSize;
}

// Hops to the next entry, and counts back from there.
std::optional<Placement> BlockPlacer::by_index(uint64_t at, const BlockHeader& header,
                                               const EndFinder::PlacedEnd& end) {
  constexpr uint64_t kCostOfAHop = 64;
  prober_.spend(kCostOfAHop);
  const Footer& unit = end.unit;
  if (at >= end.at || end.at - at > unit.frame_offset()) return std::nullopt;
  const uint64_t begin = end.at - unit.frame_offset();
  const IndexEntry& entry = unit.entry_from(at - begin);
  uint64_t offset = entry.content_offset;
  if (unit.names({0, at - begin})) {
    offset = 0;
  } else {
    if (unit.names_every_block() && at - begin != entry.frame_offset) return std::nullopt;
    uint64_t hop = at;
    while (hop - begin < entry.frame_offset && prober_.credit() > 0) {
      const std::optional<BlockHeader> passed = prober_.plausible_block(hop, header.frame);
      if (!passed || passed->content_size > offset) return std::nullopt;
      prober_.spend(kCostOfAHop);
      hop += passed->stored_size();
      offset -= passed->content_size;
    }
    if (hop - begin != entry.frame_offset) return std::nullopt;
  }
  if (offset + header.content_size > unit.content_size() ||
      offset > damage_.most_content_before(at) || !prober_.verifies(at, header, offset)) {
    return std::nullopt;
  }
  return Placement{offset, static_cast<int64_t>(begin)};
}

std::optional<Placement> BlockPlacer::by_trying(uint64_t at, const BlockHeader& header) {
  std::optional<uint64_t> offset = guess_offset(at, header);
  if (!offset) offset = search_offset(at, header);
  return offset ? std::optional(Placement{*offset, std::nullopt}) : std::nullopt;
}

// Each try lets a false header through once in 2^32, so there are few for a header that is likely
// to be false. Three fixed bytes make that unlikely for a full block.
std::optional<uint64_t> BlockPlacer::guess_offset(uint64_t at, const BlockHeader& header) {
  const uint64_t known = damage_.cursor.content_offset;
  const auto fits = [&](uint64_t offset) { return prober_.verifies(at, header, offset); };
  if (!damage_.claimed.empty() && fits(known + damage_.claimed[0].content_size)) {
    return known + damage_.claimed[0].content_size;
  }
  // Most blocks take over 4 KiB, and a few dozen may have been cut out. A last block counts as
  // likely even if a part of the footer follows.
  const uint64_t next = at + header.stored_size();
  const bool likely = header.content_size == kBlockSize ||
                      (header.payload_size > 64 && prober_.window().ends_by(next + kFooterView));
  const uint64_t blocks = likely ? 64 + (at - std::min(at, damage_.cursor.at)) / 4096 : 2;
  return try_offsets(known, kBlockSize, blocks * kBlockSize, fits,
                     [&] { return prober_.credit() >= 0; });
}

// Tries every multiple of the block size, then, for a stream that was flushed, every number. With
// so many tries, the next block must verify too.
std::optional<uint64_t> BlockPlacer::search_offset(uint64_t at, const BlockHeader& header) {
  const uint64_t next = at + header.stored_size();
  const std::optional<BlockHeader> second = prober_.plausible_block(next, header.frame);
  if (!second || at <= damage_.cursor.at) return std::nullopt;
  const uint64_t third = next + second->stored_size();
  if (!prober_.plausible_block(third, header.frame) &&
      !prober_.window().ends_by(third + kMaxHeaderSize)) {
    return std::nullopt;
  }
  const auto fits = [&](uint64_t offset) {
    return prober_.verifies(at, header, offset) &&
           prober_.verifies(next, *second, offset + header.content_size);
  };
  const auto may_go_on = [&, floor = prober_.floor()] { return prober_.credit() > floor; };
  const uint64_t known = damage_.cursor.content_offset;
  const std::optional<uint64_t> offset =
      try_offsets(known, kBlockSize, damage_.most_content_before(at) - known, fits, may_go_on);
  // Trying every number costs too much for a loss that was very compressible.
  return offset ? offset
                : try_offsets(known, 1, kBlockSize + 4 * (at - damage_.cursor.at), fits, may_go_on);
}

}  // namespace hufflane::engine
