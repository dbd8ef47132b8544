#include "engine/recovery/resynchronizer.h"

#include <algorithm>

#include "engine/block/block_decoder.h"

namespace hufflane::engine {
namespace {

constexpr size_t kLongestRecord = block_bound(kBlockSize);
// A full block of one value.
constexpr size_t kShortestFullRecord = 8;
// Blocks that may have been cut out of the file, and so have left no gap.
constexpr uint64_t kMostBlocksCutOut = 4096;

// Costs and income, in bytes hashed.
constexpr int64_t kCostOfAHash = 64;
constexpr int64_t kCostOfAByteScannedTwice = 64;
constexpr int64_t kIncomeOfAByte = 1024;

}  // namespace

Landmark Resynchronizer::find(const FrameCursor& damaged, uint64_t from) {
  damaged_ = damaged;
  claimed_ = damaged.block_header(window_);
  earn(from);
  if (searched_for_ != damaged.frame_begin) {
    searched_for_ = damaged.frame_begin;
    searched_to_ = 0;
    own_end_.reset();
    headless_end_.reset();
  }
  if (const std::optional<Landmark> next = landmark_after_claimed_block()) return *next;
  look_for_end_records();
  return scan(from);
}

void Resynchronizer::earn(uint64_t at) {
  if (at <= earned_to_) return;
  const auto bytes = static_cast<int64_t>(std::min<uint64_t>(at - earned_to_, effort_));
  credit_ = std::min(credit_ + bytes * kIncomeOfAByte, effort_);
  earned_to_ = at;
}

// Most damage is within one payload, and then the header leads to the next block.
std::optional<Landmark> Resynchronizer::landmark_after_claimed_block() {
  if (!claimed_ || !damaged_.frame.checksum) return std::nullopt;
  const uint64_t at = damaged_.at + claimed_->record_size();
  const uint64_t offset = damaged_.content_offset + claimed_->content_size;
  const std::optional<BlockHeader> next = plausible_block(at);
  if (!next || !verifies(at, *next, offset)) return std::nullopt;
  return Landmark{Landmark::Kind::kBlock, at, offset};
}

void Resynchronizer::look_for_end_records() {
  constexpr size_t kStep = 256 << 10;
  if (own_end_ &&
      (own_end_->at < damaged_.at || own_end_->record.content_size() < damaged_.content_offset)) {
    own_end_.reset();
  }
  searched_to_ = std::max(searched_to_, damaged_.at);
  const int64_t floor = std::max(credit_ - effort_ / 4, effort_ / 4);
  while (!own_end_ && credit_ > floor && searched_to_ != UINT64_MAX) {
    const uint64_t begin = searched_to_;
    const Bytes piece = window_.view(begin, kStep + kEndRecordView);
    if (piece.empty()) return;
    const Bytes starts = piece.first(std::min(piece.size(), kStep));
    credit_ -= std::ssize(starts);
    searched_to_ += starts.size();
    for (auto marker = starts.begin();
         (marker = std::find(marker, starts.end(), kEndMarker)) != starts.end(); ++marker) {
      const auto skipped = static_cast<size_t>(marker - starts.begin());
      std::optional<EndRecord> record =
          read_end_record(piece.subspan(skipped), begin + skipped - damaged_.frame_begin);
      if (!record) continue;
      // Noting it looks elsewhere, which ends the life of `piece`.
      const uint64_t next = begin + skipped + record->size;
      searched_to_ = note_end_record(begin + skipped, std::move(*record)) ? next : UINT64_MAX;
      break;
    }
  }
}

// False if the damaged frame's own end cannot come later.
bool Resynchronizer::note_end_record(uint64_t at, EndRecord record) {
  if (record.frame_offset() > at - damaged_.frame_begin) return true;
  PlacedEnd end{at, std::move(record)};
  if (end.frame_begin() == damaged_.frame_begin) {
    const uint64_t total = end.record.content_size();
    if (total >= damaged_.content_offset && total <= most_content_before(at)) own_end_ = end;
    return true;
  }
  // A start within the damaged record rather means that bytes were inserted.
  if (end.frame_begin() <= damaged_.at + (claimed_ ? claimed_->record_size() : 0)) return true;
  FrameHeader header;
  if (read_frame_header(window_.view(end.frame_begin(), kMaxHeaderSize), header) == HFL_OK) {
    return end.record.frame_offset() <= kLongestRecord;
  }
  if (!headless_end_ || headless_end_->frame_begin() <= damaged_.at) headless_end_ = end;
  return true;
}

Landmark Resynchronizer::scan(uint64_t from) {
  std::optional<Landmark> held;
  Chain held_chain{};
  for (uint64_t at = from;;) {
    if (held) {
      credit_ -= kCostOfAByteScannedTwice;
      if (at > held->at + kLongestRecord || credit_ < 0) return *held;
    } else {
      window_.release(at);
      earn(at);
    }
    if (window_.ends_by(at)) return held.value_or(Landmark{Landmark::Kind::kEndOfInput, at});
    const std::optional<Landmark> found = landmark_at(at);
    if (!found) {
      ++at;
      continue;
    }
    // The frame's own end and index vouch for what they lead to.
    if (own_end_) return *found;
    const Chain chain = follow(*found);
    const bool in_damaged_frame = found->kind != Landmark::Kind::kNextFrame;
    const bool refutes_held =
        held && in_damaged_frame && found->kind != Landmark::Kind::kShiftedEnd &&
        (held->kind != Landmark::Kind::kBlock || found->content_offset < held_chain.content_end);
    if (!held || refutes_held) {
      held = found;
      held_chain = chain;
      window_.release(at);
    }
    if (chain.anchored) return *held;
    at = std::max(chain.end, at + 1);
  }
}

std::optional<Landmark> Resynchronizer::landmark_at(uint64_t at) {
  using Kind = Landmark::Kind;
  if (own_end_ && at == own_end_->at) {
    return Landmark{Kind::kEnd, at, own_end_->record.content_size(), own_end_->record.size};
  }
  if (!own_end_) {
    if (starts_headless_frame(at)) return Landmark{Kind::kNextFrame, at};
    const Bytes front = window_.view(at, kEndRecordView);
    if (FrameHeader header; read_frame_header(front, header) == HFL_OK) {
      return Landmark{Kind::kNextFrame, at};
    }
    const uint64_t frame_offset = at - damaged_.frame_begin;
    if (const std::optional<EndRecord> end = read_end_record(front, frame_offset)) {
      const uint64_t total = end->content_size();
      if (total < damaged_.content_offset || total > most_content_before(at)) return std::nullopt;
      return Landmark{end->frame_offset() == frame_offset ? Kind::kEnd : Kind::kShiftedEnd, at,
                      total, end->size};
    }
  }
  const std::optional<BlockHeader> header = plausible_block(at);
  const std::optional<uint64_t> offset = header ? place_block(at, *header) : std::nullopt;
  return offset ? std::optional(Landmark{Kind::kBlock, at, *offset}) : std::nullopt;
}

// In a frame that is stored within others, the early entries miss their blocks, since the headers
// of the blocks around it stand in between.
bool Resynchronizer::starts_headless_frame(uint64_t at) {
  if (!headless_end_ || headless_end_->frame_begin() != at || at <= damaged_.at) return false;
  const std::vector<IndexEntry>& entries = headless_end_->record.entries;
  return std::any_of(entries.begin(), entries.begin() + std::ssize(entries) / 2,
                     [&](const IndexEntry& entry) {
                       const auto header = plausible_block(at + entry.frame_offset);
                       return header && damaged_.frame.checksum &&
                              verifies(at + entry.frame_offset, *header, entry.content_offset);
                     });
}

Resynchronizer::Chain Resynchronizer::follow(const Landmark& landmark) {
  const bool is_block = landmark.kind == Landmark::Kind::kBlock;
  if (landmark.kind == Landmark::Kind::kEnd || starts_headless_frame(landmark.at)) {
    return {landmark.at, 0, true};
  }
  FrameCursor cursor = damaged_;
  cursor.at = landmark.at + landmark.size;
  cursor.in_frame = is_block;
  cursor.content_offset = landmark.content_offset;
  hfl_status status = HFL_OK;
  for (std::optional<BlockHeader> block; status == HFL_OK;) {
    const uint64_t before = cursor.at;
    status = cursor.step(window_, block);
    credit_ -= static_cast<int64_t>(cursor.at - before) + kCostOfAHash;
    const bool closed_own_frame = is_block && !cursor.in_frame;
    if (closed_own_frame || cursor.at > landmark.at + kLongestRecord) return {cursor.at, 0, true};
  }
  return {cursor.at, cursor.content_offset, window_.ends_by(cursor.at)};
}

std::optional<BlockHeader> Resynchronizer::plausible_block(uint64_t at) {
  const Bytes front = window_.view(at, kMaxHeaderSize + kPartHeaderSize);
  BlockHeader header{damaged_.frame};
  if (read_block_header(front, header) != HFL_OK) return std::nullopt;
  const size_t part_front = std::min(kPartHeaderSize, header.payload_size);
  if (front.size() < header.size() + part_front ||
      !read_part_header(front.subspan(header.size(), part_front), header.payload_size,
                        header.content_size)) {
    return std::nullopt;
  }
  return header;
}

std::optional<uint64_t> Resynchronizer::place_block(uint64_t at, const BlockHeader& header) {
  if (own_end_) {
    if (const std::optional<uint64_t> offset = offset_by_index(at)) {
      return verifies(at, header, *offset) ? offset : std::nullopt;
    }
    if (own_end_->record.names_every_block()) return std::nullopt;
  }
  if (!damaged_.frame.checksum) return std::nullopt;
  const std::optional<uint64_t> offset = guess_offset(at, header);
  return offset ? offset : search_offset(at, header);
}

// Hops to the next entry, and counts back from there.
std::optional<uint64_t> Resynchronizer::offset_by_index(uint64_t at) {
  const std::vector<IndexEntry>& entries = own_end_->record.entries;
  const uint64_t begin = damaged_.frame_begin;
  const IndexEntry& entry =
      *std::partition_point(entries.begin(), entries.end() - 1,
                            [&](const IndexEntry& each) { return begin + each.frame_offset < at; });
  // The first block has no entry, and follows a header of one of two sizes.
  const bool first = at - begin == FrameHeader().size() || at - begin == kMaxHeaderSize;
  if (own_end_->record.names_every_block() && begin + entry.frame_offset != at) {
    return first ? std::optional<uint64_t>(0) : std::nullopt;
  }
  uint64_t content = 0;
  while (at < begin + entry.frame_offset && credit_ > 0) {
    const std::optional<BlockHeader> header = plausible_block(at);
    if (!header) return std::nullopt;
    credit_ -= kCostOfAHash;
    at += header->record_size();
    content += header->content_size;
  }
  const bool landed = at == begin + entry.frame_offset && content <= entry.content_offset;
  return landed ? std::optional(entry.content_offset - content) : std::nullopt;
}

// Each try lets a false header through once in 2^32, so there are few for a header that is likely
// to be false. Three fixed bytes make that unlikely for a full block.
std::optional<uint64_t> Resynchronizer::guess_offset(uint64_t at, const BlockHeader& header) {
  const uint64_t known = damaged_.content_offset;
  const uint64_t next = at + header.record_size();
  if (const Bytes marker = window_.view(next, 1); !marker.empty() && marker[0] == kEndMarker) {
    const auto end =
        read_end_record(window_.view(next, kEndRecordView), next - damaged_.frame_begin);
    const uint64_t offset = end ? end->content_size() - header.content_size : 0;
    if (end && verifies(at, header, offset)) return offset;
  }
  if (claimed_ && verifies(at, header, known + claimed_->content_size)) {
    return known + claimed_->content_size;
  }
  // Most blocks take over 4 KiB, and a few dozen may have been cut out. A last block counts as
  // likely even if a part of the end record follows.
  const bool likely = header.content_size == kBlockSize ||
                      (header.payload_size > 64 && window_.ends_by(next + kEndRecordView));
  const uint64_t tries = likely ? 64 + (at - std::min(at, damaged_.at)) / 4096 : 2;
  for (uint64_t lost = 0; lost <= tries; ++lost) {
    if (verifies(at, header, known + lost * kBlockSize)) return known + lost * kBlockSize;
  }
  return std::nullopt;
}

// Tries every multiple of the block size, then, for a stream that was flushed, every number. With
// so many tries, the next block must verify too.
std::optional<uint64_t> Resynchronizer::search_offset(uint64_t at, const BlockHeader& header) {
  const uint64_t next = at + header.record_size();
  const std::optional<BlockHeader> second = plausible_block(next);
  if (!second || at <= damaged_.at) return std::nullopt;
  const uint64_t third = next + second->record_size();
  if (!plausible_block(third) && !window_.ends_by(third + kMaxHeaderSize)) return std::nullopt;

  const uint64_t known = damaged_.content_offset;
  const uint64_t most = most_content_before(at);
  const int64_t floor = std::max(credit_ - effort_ / 4, effort_ / 4);
  // Trying every number costs too much for a loss that was very compressible.
  const uint64_t most_flushed = known + kBlockSize + 4 * (at - damaged_.at);
  const std::array<std::pair<uint64_t, uint64_t>, 2> passes = {
      {{kBlockSize, most}, {1, most_flushed}}};
  for (const auto& [step, last] : passes) {
    for (uint64_t offset = known + step; offset <= last && credit_ > floor; offset += step) {
      if (verifies(at, header, offset) && verifies(next, *second, offset + header.content_size)) {
        return offset;
      }
    }
  }
  return std::nullopt;
}

// Without checksums, only that the block is whole and fits there.
bool Resynchronizer::verifies(uint64_t at, BlockHeader header, uint64_t offset) {
  if (credit_ < 0) return false;
  credit_ -= kCostOfAHash;
  if (offset < damaged_.content_offset || offset > most_content_before(at) ||
      (own_end_ && offset + header.content_size > own_end_->record.content_size())) {
    return false;
  }
  const Bytes payload = window_.view(at + header.size(), header.payload_size);
  credit_ -= std::ssize(payload);
  header.offset = offset;
  return payload.size() == header.payload_size && check_payload(header, payload) == HFL_OK;
}

// Bounds the zeros that a forged size can ask for.
uint64_t Resynchronizer::most_content_before(uint64_t at) const {
  const uint64_t gap = at - std::min(at, damaged_.at);
  return damaged_.content_offset + (gap / kShortestFullRecord + kMostBlocksCutOut) * kBlockSize;
}

}  // namespace hufflane::engine
