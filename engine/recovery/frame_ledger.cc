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
  streaks_.assign(1, {first, first});
  blocks_ = 0;
  recent_.clear();
  good_digest_ = 0;
  lost_digests_.assign(1, 0);
}

void FrameLedger::advance(const BlockHeader& block) {
  streaks_.back().end.content_offset += block.content_size;
  streaks_.back().end.frame_offset += block.stored_size();
  if (blocks_) ++*blocks_;
}

void FrameLedger::add(const BlockHeader& block) {
  if (recent_.size() == kMostRecentBlocks) recent_.pop_front();
  recent_.push_back({streaks_.back().end, block.checksum});
  good_digest_ += block.checksum;
  if (block.frame.checksum) streaks_.back().has_checksums = true;
  advance(block);
}

// If the payload is what is damaged, the stored checksum is right, and otherwise the computed one.
// Neither is if the two were wiped together.
void FrameLedger::add_lost(const BlockHeader& block, Bytes unit) {
  advance(block);
  if (unit.size() < block.stored_size() || lost_digests_.size() >= kMostLostDigests) {
    return lost_digests_.clear();
  }
  const Bytes payload = unit.subspan(block.size());
  const uint8_t last_of_checksum = unit[block.size() - 1];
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
  if (streaks_.size() < kMostRuns) return streaks_.push_back({place, place});
  streaks_.back().end = place;
  streaks_.back().unbroken = false;
}

std::optional<uint64_t> FrameLedger::frame_offset_of(const BlockHeader& block) const {
  const auto same = std::find_if(recent_.begin(), recent_.end(), [&](const Passed& passed) {
    return passed.place.content_offset == block.offset && passed.checksum == block.checksum;
  });
  return same == recent_.end() ? std::nullopt : std::optional(same->place.frame_offset);
}

std::vector<FrameLedger::Streak> FrameLedger::doubtful_streaks(const Footer& end) const {
  // Then some block is from another version of the content, and nothing tells which.
  const bool digest_differs =
      end.digest && !lost_digests_.empty() &&
      std::count(lost_digests_.begin(), lost_digests_.end(), *end.digest - good_digest_) == 0;
  std::vector<Streak> doubtful;
  std::copy_if(streaks_.begin(), streaks_.end(), std::back_inserter(doubtful),
               [&](const Streak& streak) {
                 return streak.has_checksums && (digest_differs || !confirms(end, streak));
               });
  return doubtful;
}

bool FrameLedger::confirms(const Footer& end, const Streak& streak) {
  if (!streak.unbroken) return false;
  if (end.names_every_block()) return end.names(streak.begin) && end.names(streak.end);
  // No block can hold a streak that is longer than itself, or within which another begins.
  const IndexEntry& entry = end.entry_from(streak.begin.frame_offset);
  return end.names(streak.begin) || end.names(streak.end) ||
         streak.end.frame_offset - streak.begin.frame_offset > kBlockSize ||
         entry.frame_offset < streak.end.frame_offset;
}

}  // namespace hufflane::engine
