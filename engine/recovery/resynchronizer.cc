#include "engine/recovery/resynchronizer.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

using LandmarkKind = Landmark::Kind;

// How far a find is checked against what follows: the block that might hold it, and two more, in
// case they are damaged too.
constexpr uint64_t kHoldingDistance = 3 * kLongestUnit;
// In bytes hashed.
constexpr uint64_t kCostOfAByteScannedTwice = 64;

}  // namespace

Landmark Resynchronizer::find(const Damage& damage, const FrameLedger& ledger) {
  damage_ = damage;
  ledger_ = &ledger;
  const uint64_t from = std::max(damage.cursor.at, window_.released());
  finder_.forget(from);
  look_ahead(from);
  claims_.clear();
  note_claims(damage.cursor.at, damage.claimed);

  std::optional<Find> held;
  const int64_t floor = prober_.floor();
  uint64_t at = from;
  for (; !window_.ends_by(at); ++at) {
    if (held) {
      prober_.spend(kCostOfAByteScannedTwice);
      if (at > held->landmark.at + kHoldingDistance || prober_.credit() < floor) break;
    } else {
      window_.release(at - std::min(at, 2 * kLongestUnit));
      prober_.earn(at);
    }
    const std::optional<Find> found = find_at(at);
    if (!found) continue;
    const Landmark& landmark = found->landmark;
    // If the damaged frame goes on here, no other lies between, nor content from further on.
    const bool refutes =
        held && !landmark.in_later_frame &&
        (held->landmark.in_later_frame || held->landmark.kind != LandmarkKind::kBlock ||
         landmark.content_offset <= held->chain.content_end);
    if (is_worth_holding(*found)) {
      if (!held || refutes) held = found;
      if (found->chain.anchored) break;
      window_.release(held->landmark.at);
      if (const FrameCursor& end = found->chain.end; end.in_frame) {
        note_claims(end.at, prober_.claimed_blocks(end));
      }
    }
    at = std::max(at + 1, found->chain.solid_end) - 1;
  }
  if (!held) return {LandmarkKind::kEndOfInput, at};
  held->landmark.anchored = held->chain.anchored;
  return held->landmark;
}

void Resynchronizer::look_ahead(uint64_t at) {
  own_end_ = finder_.look(at, damage_.cursor.frame_begin);
  if (own_end_ == nullptr) return;
  const uint64_t total = own_end_->unit.content_size();
  if (own_end_->at < at || total < damage_.cursor.content_offset ||
      total > damage_.most_content_before(own_end_->at)) {
    own_end_ = nullptr;
  }
}

void Resynchronizer::note_claims(uint64_t at, const std::vector<BlockHeader>& claimed) {
  std::erase_if(claims_, [at](Extent claim) { return claim.end <= at; });
  for (const BlockHeader& block : claimed) {
    claims_.push_back({at, at + block.stored_size()});
    at += block.stored_size();
  }
}

std::optional<Resynchronizer::Find> Resynchronizer::find_at(uint64_t at) {
  std::optional<Landmark> landmark = landmark_at(at);
  if (!landmark) return std::nullopt;
  const FrameCursor& damaged = damage_.cursor;
  if (landmark->in_later_frame) return Find{*landmark, follow(*landmark)};
  const uint64_t lost = landmark->content_offset - damaged.content_offset;
  if (!landmark->total_in_doubt)
    landmark->lost_block = prober_.block_up_to(damaged, at, lost, true);
  const bool by_own_index = own_end_ != nullptr && landmark->frame_begin == damaged.frame_begin;
  if (by_own_index || landmark->lost_block) {
    return Find{*landmark, {damaged, at, landmark->content_offset, true}};
  }
  return Find{*landmark, follow(*landmark)};
}

std::optional<Landmark> Resynchronizer::landmark_at(uint64_t at) {
  const Bytes front = window_.view(at, kMaxHeaderSize);
  if (front.empty()) return std::nullopt;
  if (front[0] == kEndMarker) {
    // Only an empty frame has a total of 0, and long runs of zeros are common.
    return front.size() > 1 && front[1] != 0 ? end_at(at) : std::nullopt;
  }
  if (FrameHeader header;
      front[0] == kMagic[0] && own_end_ == nullptr &&
      (read_frame_header(front, header) == HFL_OK || names_newer_version(front))) {
    return Landmark{LandmarkKind::kFrameHeader, at, 0, true, at};
  }
  return own_end_ != nullptr ? block_within_own_end(at) : block_at(at);
}

std::optional<Landmark> Resynchronizer::end_at(uint64_t at) {
  if (own_end_ != nullptr && at != own_end_->at) return std::nullopt;
  const std::optional<Footer> end = read_indexed_end(window_.view(at, kFooterView));
  if (!end) return plain_end_at(at);
  const uint64_t begin = at - end->frame_offset();
  const bool later = begins_later_frame(static_cast<int64_t>(begin));
  const uint64_t total = end->content_size();
  if (total > damage_.most_content_before(at) ||
      (!later && total < damage_.cursor.content_offset)) {
    return std::nullopt;
  }
  return Landmark{LandmarkKind::kEnd, at, total, later, begin};
}

// No checksum covers the total of a single block, so any sign against it counts.
std::optional<Landmark> Resynchronizer::plain_end_at(uint64_t at) {
  const FrameCursor& damaged = damage_.cursor;
  if (damaged.content_offset != 0 || at == damaged.frame_begin) return std::nullopt;
  const auto end = read_plain_end(window_.view(at, kFooterView), at - damaged.frame_begin);
  if (!end) return std::nullopt;
  const uint64_t total = end->content_size();
  Landmark landmark{LandmarkKind::kEnd, at, total, false, damaged.frame_begin};
  const BlockHeader* const claimed = damage_.claimed.empty() ? nullptr : damage_.claimed.data();
  if (claimed != nullptr && claimed->content_size == total) return landmark;
  // A payload may also decode to a size that is slightly off, so here only a checksum counts.
  const bool contradicted = claimed != nullptr && damaged.at + claimed->stored_size() >= at;
  if (prober_.block_up_to(damaged, at, total, !contradicted)) return landmark;
  // Zeros that end within a total leave a smaller one, with a zero before it as its marker. And
  // chance makes three bytes too easily.
  const Bytes before = window_.view(at - 1, 1);
  const bool shortened =
      varint_size(total) < varint_size(kBlockSize) && (before.empty() || before[0] == 0);
  landmark.total_in_doubt = contradicted || shortened || end->size <= 3;
  return landmark;
}

std::optional<Landmark> Resynchronizer::block_within_own_end(uint64_t at) {
  const FrameCursor& damaged = damage_.cursor;
  FrameHeader frame = damaged.frame;
  if (damaged.header_lost) frame.checksum = own_end_->unit.digest != 0U;
  const std::optional<BlockHeader> header = prober_.plausible_block(at, frame);
  if (!header) return std::nullopt;
  BlockPlacer placer(prober_, damage_);
  std::optional<Placement> place = placer.by_index(at, *header, *own_end_);
  if (!place && frame.checksum && !own_end_->unit.names_every_block()) {
    place = placer.by_trying(at, *header);
  }
  if (!place || place->content_offset < damaged.content_offset ||
      place->content_offset + header->content_size > own_end_->unit.content_size()) {
    return std::nullopt;
  }
  return Landmark{LandmarkKind::kBlock, at, place->content_offset, false, place->frame_begin,
                  frame.checksum};
}

std::optional<Landmark> Resynchronizer::block_at(uint64_t at) {
  std::optional<BlockHeader> header = prober_.plausible_block(at, FrameHeader());
  if (!header) return std::nullopt;
  // More of a pipe may have come within reach.
  look_ahead(at);
  if (own_end_ != nullptr) return block_within_own_end(at);

  BlockPlacer placer(prober_, damage_);
  std::optional<Placement> place;
  for (const auto& [begin, end] : finder_.ends()) {
    if (place || begin > static_cast<int64_t>(at) || prober_.credit() < 0) break;
    place = placer.by_index(at, *header, end);
  }
  if (!place) place = placer.by_trying(at, *header);
  if (!place) return std::nullopt;
  header->offset = place->content_offset;

  // A copy that was resumed from too early a point repeats blocks. A later frame with the same
  // content would begin after the damage.
  const std::optional<uint64_t> earlier = ledger_->frame_offset_of(*header);
  if (earlier && at < damage_.cursor.at + *earlier) return std::nullopt;

  // A single block has no index, but its footer tells the size of the frame header.
  for (const size_t size : kFrameHeaderSizes) {
    if (place->frame_begin || header->offset != 0 || at < size) break;
    const Bytes next = window_.view(at + header->stored_size(), kFooterView);
    if (recognise_end(next, {header->content_size, size + header->stored_size()})) {
      place->frame_begin = at - size;
    }
  }
  if (place->frame_begin && begins_later_frame(*place->frame_begin)) {
    return Landmark{LandmarkKind::kBlock, at, header->offset, true, *place->frame_begin};
  }
  return Landmark{LandmarkKind::kBlock, at, header->offset, suggests_later_frame(at, *header)};
}

// A start within the damaged block rather means that bytes were put in.
bool Resynchronizer::begins_later_frame(int64_t frame_begin) const {
  const FrameCursor& damaged = damage_.cursor;
  const uint64_t claimed = damage_.claimed.empty() ? 0 : damage_.claimed[0].stored_size();
  return frame_begin >= static_cast<int64_t>(damaged.at + claimed) &&
         frame_begin != static_cast<int64_t>(damaged.frame_begin);
}

bool Resynchronizer::suggests_later_frame(uint64_t at, const BlockHeader& header) const {
  FrameCursor reached = damage_.cursor;
  if (damage_.at_footer || !reached.frame.checksum) return true;
  // If a damaged size were all, the block would follow the claimed one at once.
  if (!damage_.claimed.empty() && damage_.claimed[0].stored_size() < at - reached.at &&
      prober_.plausible_block(reached.at, reached.frame)) {
    reached.pass(damage_.claimed[0]);
  }
  // After a short block, full ones lie at multiples of their size again only in a new frame.
  const bool realigned = reached.content_offset % kBlockSize != 0 &&
                         header.offset % kBlockSize == 0 && header.content_size == kBlockSize;
  return header.offset < reached.content_offset || realigned;
}

Resynchronizer::Chain Resynchronizer::follow(const Landmark& landmark) {
  const FrameCursor& damaged = damage_.cursor;
  FrameCursor cursor =
      FrameCursor::without_header(landmark.frame_begin.value_or(damaged.frame_begin));
  cursor.at = landmark.at;
  cursor.in_frame = landmark.kind != LandmarkKind::kFrameHeader;
  cursor.content_offset = landmark.content_offset;
  Chain chain{cursor, landmark.at, landmark.content_offset, false};
  for (bool in_first_frame = true; !chain.anchored && prober_.credit() >= 0;) {
    bool solid = true;
    if (!cursor.in_frame) {
      if (cursor.enter_frame(window_) != HFL_OK) break;
    } else if (const auto block = prober_.plausible_block(cursor.at, cursor.frame);
               block && prober_.verifies(cursor.at, *block, cursor.content_offset)) {
      solid = cursor.frame.checksum;
      chain.solid_end = cursor.at;
      cursor.pass(*block);
    } else if (const std::optional<Footer> own = cursor.read_end(window_),
               end = own ? own : read_indexed_end(window_.view(cursor.at, kFooterView));
               end) {
      // The end of the damaged frame, unless it is so short that chance could have made it.
      const bool closes = own && cursor.frame_begin == damaged.frame_begin;
      FrameHeader next;
      cursor.at += end->size;
      cursor.in_frame = in_first_frame = false;
      chain.anchored =
          window_.ends_by(cursor.at) ||
          (closes && (landmark.kind == LandmarkKind::kBlock || end->digest ||
                      read_frame_header(window_.view(cursor.at, kMaxHeaderSize), next) == HFL_OK));
    } else if (const std::optional<Bridge> bridge = prober_.bridge(cursor)) {
      cursor = bridge->to;
    } else {
      break;
    }
    chain.end = cursor;
    if (solid) chain.solid_end = cursor.at;
    if (in_first_frame) chain.content_end = cursor.content_offset;
    chain.anchored = chain.anchored || chain.solid_end > landmark.at + kBlockSize;
  }
  return chain;
}

bool Resynchronizer::is_worth_holding(const Find& find) const {
  const Landmark& landmark = find.landmark;
  const FrameCursor& damaged = damage_.cursor;
  if (find.chain.anchored || landmark.at == damaged.at) return true;
  const bool claimed = std::any_of(claims_.begin(), claims_.end(), [&](Extent claim) {
    return claim.begin < landmark.at && find.chain.solid_end <= claim.end;
  });
  if (claimed) return false;
  // Dropping it would drop the frame that follows, too.
  if (static_cast<int64_t>(find.chain.end.frame_begin) > static_cast<int64_t>(landmark.at))
    return true;
  if (landmark.in_later_frame) return landmark.frame_begin || landmark.content_offset == 0;
  if (landmark.kind == LandmarkKind::kEnd) return landmark.frame_begin == damaged.frame_begin;
  // The bytes that were passed must have held some content.
  return landmark.content_offset > damaged.content_offset || landmark.content_offset == 0;
}

}  // namespace hufflane::engine
