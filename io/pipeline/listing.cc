#include <algorithm>

#include "engine/parts/parts.h"
#include "io/pipeline/record_reader.h"
#include "io/pipeline/transfer.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

using PartShares = std::array<uint64_t, engine::kPartRules.size()>;

// Consumes a payload, reading only the headers of its parts. False if they are invalid.
bool add_parts(RecordReader& reader, const engine::BlockHeader& block, PartShares& shares) {
  size_t payload_left = block.payload_size;
  for (size_t content_left = block.content_size; content_left != 0;) {
    std::array<uint8_t, engine::kPartHeaderSize> buffer{};
    const MutableBytes front = MutableBytes(buffer).first(std::min(buffer.size(), payload_left));
    reader.read(front);
    const auto part = engine::read_part_header(front, payload_left, content_left);
    if (!part || !engine::version_has(block.frame.version, part->kind)) return false;
    const size_t part_size = part->header_size + part->body_size;
    reader.skip(part_size - front.size());
    shares[static_cast<size_t>(part->kind)] += part->content_size;
    payload_left -= part_size;
    content_left -= part->content_size;
  }
  return true;
}

void add_blocks(InputFile& input, FileListing& listing, PartShares& shares) {
  const auto note_frame = [&listing](const engine::FrameHeader& frame) {
    listing.checksum = listing.checksum && frame.checksum;
    if (!listing.table_id) listing.table_id = frame.table_id;
  };
  RecordReader reader(input);
  while (const auto block = reader.next_block()) {
    PartShares with_block = shares;
    const bool valid = add_parts(reader, *block, with_block);
    require_ok(valid ? HFL_OK : HFL_ERROR_CORRUPT, input.name(), reader.place());
    shares = with_block;
    note_frame(block->frame);
    ++listing.blocks;
    listing.content_size += block->content_size;
    listing.frames = reader.parser().frames() + 1;
    listing.compressed_size = reader.position();
  }
  if (listing.blocks == 0) note_frame(reader.parser().frame_header());
  listing.frames = reader.parser().frames();
  listing.compressed_size = reader.position();
}

void add_models(const PartShares& shares, FileListing& listing) {
  for (size_t kind = 0; kind < shares.size(); ++kind) {
    if (shares[kind] != 0) listing.models.push_back({engine::kPartRules[kind].name, shares[kind]});
  }
  std::stable_sort(listing.models.begin(), listing.models.end(),
                   [](const auto& a, const auto& b) { return a.content_size > b.content_size; });
}

}  // namespace

void list_frames(InputFile& input, FileListing& listing) {
  listing.checksum = true;
  PartShares shares{};
  try {
    add_blocks(input, listing, shares);
  } catch (const Failure&) {
    add_models(shares, listing);
    throw;
  }
  add_models(shares, listing);
}

}  // namespace hufflane::io
