#include "engine/recovery/frame_ledger.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// These bound the memory.
constexpr size_t kMostRuns = size_t{1} << 16;
constexpr size_t kMostRecentBlocks = 2048;
constexpr size_t kMostLostDigests = 1024;

}  // namespace

void FrameLedger::start(const FrameHeader& header) {
  const IndexEntry first{0, header.size()};
  runs_.assign(1, {first, first});
  blocks_ = 0;
  recent_.clear();
  good_digest_ = 0;
  lost_digests_.assign(1, 0);
}

void FrameLedger::advance(const BlockHeader& block) {
  runs_.back().end.content_offset += block.content_size;
  runs_.back().end.frame_offset += block.record_size();
  if (blocks_) ++*blocks_;
}

void FrameLedger::add(const BlockHeader& block) {
  if (recent_.size() == kMostRecentBlocks) recent_.pop_front();
  recent_.push_back({runs_.back().end, block.checksum});
  good_digest_ += block.checksum;
  if (block.frame.checksum) runs_.back().has_checksums = true;
  advance(block);
}

// If the payload is what is damaged, the stored checksum is right, and otherwise the computed one.
// Neither is if the two were wiped together.
void FrameLedger::add_lost(const BlockHeader& block, Bytes record) {
  advance(block);
  if (record.size() < block.record_size() || lost_digests_.size() >= kMostLostDigests) {
    return lost_digests_.clear();
  }
  const Bytes payload = record.subspan(block.size());
  const uint8_t last_of_checksum = record[block.size() - 1];
  if (payload[0] == last_of_checksum && payload[1] == last_of_checksum)
    return lost_digests_.clear();
  const uint32_t computed = block_checksum(block, payload);
  for (size_t i = lost_digests_.size(); i-- > 0;) {
    lost_digests_.push_back(lost_digests_[i] + computed);
    lost_digests_[i] += block.checksum;
  }
}

void FrameLedger::jump(IndexEntry place) {
  blocks_.reset();
  lost_digests_.clear();
  if (runs_.size() < kMostRuns) return runs_.push_back({place, place});
  runs_.back().end = place;
  runs_.back().unbroken = false;
}

std::optional<uint64_t> FrameLedger::frame_offset_of(const BlockHeader& block) const {
  const auto same = std::find_if(recent_.begin(), recent_.end(), [&](const Passed& passed) {
    return passed.place.content_offset == block.offset && passed.checksum == block.checksum;
  });
  return same == recent_.end() ? std::nullopt : std::optional(same->place.frame_offset);
}

std::vector<FrameLedger::Run> FrameLedger::doubtful_runs(const EndRecord& end) const {
  // Then some block is from another version of the content, and nothing tells which.
  const bool digest_differs =
      end.digest && !lost_digests_.empty() &&
      std::count(lost_digests_.begin(), lost_digests_.end(), *end.digest - good_digest_) == 0;
  std::vector<Run> doubtful;
  std::copy_if(runs_.begin(), runs_.end(), std::back_inserter(doubtful), [&](const Run& run) {
    return run.has_checksums && (digest_differs || !confirms(end, run));
  });
  return doubtful;
}

bool FrameLedger::confirms(const EndRecord& end, const Run& run) {
  if (!run.unbroken) return false;
  if (end.names_every_block()) return end.names(run.begin) && end.names(run.end);
  // No block can hold a run that is longer than itself, or within which another begins.
  const IndexEntry& entry = end.entry_from(run.begin.frame_offset);
  return end.names(run.begin) || end.names(run.end) ||
         run.end.frame_offset - run.begin.frame_offset > kBlockSize ||
         entry.frame_offset < run.end.frame_offset;
}

}  // namespace hufflane::engine
