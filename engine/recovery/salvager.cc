#include "engine/recovery/salvager.h"

#include <algorithm>
#include <utility>

#include "engine/base/settings.h"

namespace hufflane::engine {
namespace {

// The upper half of the flags repeats the version, less 1, which damage would hardly keep so.
bool names_newer_version(Bytes header) {
  const size_t at = kMagic.size();
  return header.size() > at + 1 && header[at] > kNewestFormatVersion &&
         header[at + 1] >> 4 == header[at] - 1;
}

}  // namespace

std::optional<Salvager::Piece> Salvager::next() {
  while (!ended_) {
    const uint64_t at = cursor_.at;
    const bool was_in_frame = cursor_.in_frame;
    // Until a block has verified, the frame header may be what is wrong.
    window_.release(was_in_frame && intact_ && cursor_.content_offset == 0 ? cursor_.frame_begin
                                                                           : at);
    if (!was_in_frame && at != 0) {
      if (only_padding_is_left()) break;
      if (cursor_.at != at) return get_past(HFL_ERROR_TRAILING_DATA, at);
    }
    const Bytes front = window_.view(at, 1);
    std::optional<BlockHeader> block;
    const bool at_known_end = was_in_frame && intact_ && !front.empty() && front[0] == kEndMarker;
    const hfl_status status = at_known_end ? pass_intact_end() : cursor_.step(window_, block);
    if (status != HFL_OK) return get_past(status, at);
    if (block) {
      index_builder_.add(*block);
      return SalvagedBlock{at, earlier_content_ + block->offset, *block,
                           window_.view(at + block->size(), block->payload_size)};
    }
    if (was_in_frame) {
      leave_frame();
    } else {
      index_builder_.start(cursor_.frame);
      intact_ = true;
    }
  }
  ended_ = true;
  return std::nullopt;
}

// Moves the cursor past any zeros.
bool Salvager::only_padding_is_left() {
  for (size_t step = 1;; step = size_t{64} << 10) {
    const Bytes piece = window_.view(cursor_.at, step);
    const auto other =
        std::find_if(piece.begin(), piece.end(), [](uint8_t byte) { return byte != 0; });
    cursor_.at += static_cast<size_t>(other - piece.begin());
    if (piece.empty() || other != piece.end()) return piece.empty();
    window_.release(cursor_.at);
  }
}

hfl_status Salvager::pass_intact_end() {
  const Bytes expected = index_builder_.end_record();
  const Bytes found = window_.view(cursor_.at, expected.size());
  if (!std::equal(found.begin(), found.end(), expected.begin())) return HFL_ERROR_CORRUPT;
  if (found.size() < expected.size()) return HFL_ERROR_TRUNCATED;
  cursor_.at += expected.size();
  return HFL_OK;
}

// If an intact frame's marker and total stand at the cursor, no block of it can be missing.
std::optional<size_t> Salvager::size_of_end_record_here() {
  if (!intact_) return std::nullopt;
  const Bytes record = index_builder_.end_record();
  const Bytes opening = record.first(1 + varint_size(cursor_.content_offset));
  const Bytes found = window_.view(cursor_.at, opening.size());
  const bool same = std::equal(found.begin(), found.end(), opening.begin(), opening.end());
  return same && cursor_.content_offset != 0 ? std::optional(record.size()) : std::nullopt;
}

void Salvager::leave_frame() {
  earlier_content_ += std::exchange(cursor_.content_offset, 0);
  cursor_.in_frame = false;
}

Loss Salvager::get_past(hfl_status status, uint64_t file_offset) {
  using Kind = Landmark::Kind;
  Loss loss{status, file_offset, earlier_content_ + cursor_.content_offset};
  loss.extent = Loss::Extent::kOpen;
  met_damage_ = true;
  // Its blocks would verify, but might mean something else.
  ended_ =
      status == HFL_ERROR_VERSION && names_newer_version(window_.view(cursor_.at, kMaxHeaderSize));
  if (ended_) return loss;

  const bool header_read = cursor_.in_frame;
  uint64_t from = cursor_.at;
  if (!header_read) {
    // The newest version has all that older ones have. No table: with the wrong one, a block would
    // verify and yet give other bytes.
    cursor_ = {cursor_.at, true, {true, std::nullopt, kNewestFormatVersion}, file_offset, 0};
    intact_ = false;
  } else if (intact_ && cursor_.content_offset == 0 && cursor_.frame.checksum) {
    from = cursor_.frame_begin + FrameHeader().size();
  }
  const std::optional<BlockHeader> claimed =
      header_read ? cursor_.block_header(window_) : std::nullopt;
  const std::optional<size_t> end_size = size_of_end_record_here();
  const Landmark landmark = resynchronizer_.find(cursor_, from);

  if (landmark.kind == Kind::kNextFrame || landmark.kind == Kind::kEndOfInput) {
    const uint64_t gap = landmark.at - std::min(landmark.at, file_offset);
    // A gap of just the end record's size has no room for a block and a longer record.
    const bool ruined = intact_ && !claimed && gap == index_builder_.end_record().size() &&
                        landmark.kind == Kind::kNextFrame;
    if ((end_size && gap <= *end_size) || ruined) {
      loss.extent = Loss::Extent::kExact;
    } else if (landmark.kind == Kind::kNextFrame) {
      loss.extent = Loss::Extent::kGuessed;
      loss.content_size = claimed ? claimed->content_size : 0;
    }
  } else {
    loss.extent =
        landmark.kind == Kind::kShiftedEnd ? Loss::Extent::kGuessed : Loss::Extent::kExact;
    loss.content_size = landmark.content_offset - cursor_.content_offset;
  }
  // The header was shorter than it said, so it names no table.
  if (landmark.at < cursor_.at) cursor_.frame.table_id.reset();
  cursor_.at = landmark.at + landmark.size;
  cursor_.content_offset += loss.content_size;
  intact_ = false;
  if (landmark.kind != Kind::kBlock) leave_frame();
  ended_ = landmark.kind == Kind::kEndOfInput;
  return loss;
}

}  // namespace hufflane::engine
