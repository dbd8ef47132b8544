#include "engine/recovery/prober.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// Costs and income, in bytes hashed.
constexpr uint64_t kCostOfAHash = 64;
constexpr uint64_t kCostOfADecodedByte = 16;
constexpr int64_t kIncomeOfAByte = 1024;

// So many damaged blocks in a row are left to the search.
constexpr size_t kMostClaimedBlocks = 16;

}  // namespace

void Prober::earn(uint64_t at) {
  if (at <= earned_to_) return;
  const auto bytes = static_cast<int64_t>(std::min<uint64_t>(at - earned_to_, effort_));
  credit_ = std::min(credit_ + bytes * kIncomeOfAByte, effort_);
  earned_to_ = at;
}

std::optional<BlockHeader> Prober::plausible_block(uint64_t at, const FrameHeader& frame) {
  const Bytes front = window_.view(at, kMaxHeaderSize + kPartHeaderSize);
  BlockHeader header{frame};
  if (read_block_header(front, header) != HFL_OK) return std::nullopt;
  const size_t part_front = std::min(kPartHeaderSize, header.payload_size);
  if (front.size() < header.size() + part_front ||
      !read_part_header(front.subspan(header.size(), part_front), header.payload_size,
                        header.content_size)) {
    return std::nullopt;
  }
  return header;
}

bool Prober::verifies(uint64_t at, BlockHeader header, uint64_t content_offset) {
  if (credit_ < 0) return false;
  const Bytes payload = window_.view(at + header.size(), header.payload_size);
  spend(kCostOfAHash + payload.size());
  header.offset = content_offset;
  return payload.size() == header.payload_size && check_payload(header, payload) == HFL_OK;
}

std::vector<BlockHeader> Prober::claimed_blocks(FrameCursor cursor) {
  std::vector<BlockHeader> blocks;
  // A block is known to begin at the cursor, so its header needs no support from its payload.
  std::optional<BlockHeader> header = BlockHeader{cursor.frame};
  if (read_block_header(window_.view(cursor.at, kMaxHeaderSize), *header) != HFL_OK) return blocks;
  while (header && blocks.size() < kMostClaimedBlocks) {
    header->offset = cursor.content_offset;
    blocks.push_back(*header);
    cursor.pass(*header);
    header = plausible_block(cursor.at, cursor.frame);
  }
  return blocks;
}

std::optional<Bridge> Prober::bridge(const FrameCursor& damaged) {
  if (!damaged.frame.checksum) return std::nullopt;
  if (!damaged.header_lost || damaged.content_offset != 0) {
    if (std::optional<Bridge> found = bridge_from(damaged, false)) return found;
  }
  if (damaged.content_offset != 0) return std::nullopt;
  // No block has confirmed the size of the frame header yet.
  for (const size_t header_size : kFrameHeaderSizes) {
    FrameCursor start = damaged;
    start.at = damaged.frame_begin + header_size;
    start.frame.table_id.reset();
    if (header_size != start.frame.size()) {
      const Bytes id = window_.view(start.at - sizeof(uint32_t), sizeof(uint32_t));
      start.frame.table_id = id.size() == sizeof(uint32_t) ? load_le<uint32_t>(id.data()) : 0;
    }
    if (start.at == damaged.at) continue;
    if (std::optional<Bridge> found = bridge_from(start, true)) return found;
  }
  return std::nullopt;
}

std::optional<Bridge> Prober::bridge_from(const FrameCursor& start, bool may_be_empty) {
  Bridge bridge{start, {}, start};
  // After the longer header, it might as well be the end of a tiny block without a checksum.
  if (may_be_empty && !start.frame.table_id && start.read_end(window_)) return bridge;
  for (const BlockHeader& block : claimed_blocks(start)) {
    const bool may_end = may_be_empty || !bridge.blocks.empty();
    if (may_end && verifies(bridge.to.at, block, block.offset)) return bridge;
    bridge.blocks.push_back(block);
    bridge.to.pass(block);
    spend(kFooterView / 16);
    if (bridge.to.read_end(window_)) return bridge;
  }
  return std::nullopt;
}

std::optional<BlockHeader> Prober::block_up_to(const FrameCursor& damaged, uint64_t at,
                                               uint64_t content, bool may_decode) {
  if (content == 0 || content > kBlockSize || credit_ < 0) return std::nullopt;
  if (damaged.header_lost && damaged.content_offset == 0) return std::nullopt;
  BlockHeader header{damaged.frame, damaged.content_offset, content};
  const uint64_t payload_at = damaged.at + header.size();
  if (at <= payload_at || at - payload_at > payload_bound(content)) return std::nullopt;
  header.payload_size = at - payload_at;
  const Bytes unit = window_.view(damaged.at, header.stored_size());
  if (unit.size() < header.stored_size() || !damaged.frame.checksum) return std::nullopt;
  const Bytes payload = unit.subspan(header.size());
  spend(kCostOfAHash + kCostOfADecodedByte * content);
  header.checksum = block_checksum(header, payload);
  if (header.checksum == load_le<uint32_t>(payload.data() - sizeof(uint32_t))) return header;

  // With the checksum gone too, decoding to just that size is the proof. But zeros decode as a
  // stored part, which has only its length to show.
  if (!may_decode || (payload[0] == 0 && content != kBlockSize)) return std::nullopt;
  const hfl_status status =
      decoder_->decode(header, payload, nullptr, content_.take(content).data());
  return status == HFL_OK ? std::optional(header) : std::nullopt;
}

}  // namespace hufflane::engine
