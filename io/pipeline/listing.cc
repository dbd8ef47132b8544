#include <algorithm>

#include "engine/base/buffer.h"
#include "engine/models/lists/part_outline.h"
#include "io/pipeline/block_reader.h"
#include "io/pipeline/transfer.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

using PartShares = std::array<uint64_t, engine::kPartRules.size()>;

// Adds up a payload's parts by their headers alone. `advance(front, more)` fills `front` and skips
// `more` bytes. False if the headers are invalid.
template <class Advance>
bool add_parts(const engine::BlockHeader& block, PartShares& shares, const Advance& advance) {
  size_t payload_left = block.payload_size;
  for (size_t content_left = block.content_size; content_left != 0;) {
    std::array<uint8_t, engine::kPartHeaderSize> buffer{};
    const MutableBytes front = MutableBytes(buffer).first(std::min(buffer.size(), payload_left));
    advance(front, 0);
    const auto part = engine::read_part_header(front, payload_left, content_left);
    if (!part || !engine::PartContext{block.frame.version}.allows(part->kind)) return false;
    const size_t part_size = part->header_size + part->body_size;
    advance({}, part_size - front.size());
    shares[static_cast<size_t>(part->kind)] += part->content_size;
    payload_left -= part_size;
    content_left -= part->content_size;
  }
  return true;
}

class Lister {
 public:
  Lister(InputFile& input, const engine::SharedTable* table, FileListing& listing,
         ListingDetails& details)
      : input_(input), reader_(input), table_(table), listing_(listing), details_(details) {}

  void add_blocks() {
    while (const auto block = reader_.next_block()) {
      PartShares with_block = shares_;
      const bool valid = details_.outline ? outline(*block, with_block) : skim(*block, with_block);
      require_ok(valid ? HFL_OK : HFL_ERROR_CORRUPT, input_.name(), reader_.place());
      shares_ = with_block;
      note_frame(block->frame);
      ++listing_.blocks;
      listing_.content_size += block->content_size;
      listing_.frames = reader_.parser().frames() + 1;
      listing_.compressed_size = reader_.position();
    }
    if (listing_.blocks == 0) note_frame(reader_.parser().frame_header());
    listing_.frames = reader_.parser().frames();
    listing_.compressed_size = reader_.position();
  }

  void sum_up() {
    for (size_t kind = 0; kind < shares_.size(); ++kind) {
      if (shares_[kind] == 0) continue;
      listing_.models.push_back({engine::kPartRules[kind].name, shares_[kind]});
    }
    std::stable_sort(listing_.models.begin(), listing_.models.end(),
                     [](const auto& a, const auto& b) { return a.content_size > b.content_size; });
    // Frames without blocks count too: a reader must know their version.
    for (int version = 1; version <= engine::kNewestFormatVersion; ++version) {
      if (reader_.parser().has_seen_version(version)) details_.format_versions.insert(version);
    }
  }

 private:
  void note_frame(const engine::FrameHeader& frame) {
    listing_.checksum = listing_.checksum && frame.checksum;
    if (!listing_.table_id) listing_.table_id = frame.table_id;
  }

  // Both consume the payload.

  bool skim(const engine::BlockHeader& block, PartShares& shares) {
    return add_parts(block, shares, [&](MutableBytes front, size_t more) {
      reader_.read(front);
      reader_.skip(more);
    });
  }

  // Only decoding shows the nested parts, since the sizes of some lists follow from others.
  bool outline(const engine::BlockHeader& block, PartShares& shares) {
    const MutableBytes payload = payload_.take(block.payload_size);
    reader_.read(payload);
    std::string text = "block " + std::to_string(listing_.blocks) + " at " +
                       std::to_string(listing_.content_size) + ", version " +
                       std::to_string(block.frame.version) + ": " +
                       std::to_string(block.content_size) + " -> " +
                       std::to_string(block.payload_size) + "\n";
    engine::PartOutline lines(text);
    const bool decoded = decoder_.decode_payload(payload, content_.take(block.content_size),
                                                 {block.frame.version, table_, 0, &lines});
    details_.outline(text);
    Bytes rest = payload;
    // A listing needs no shared table, so a block that does may well fail to decode.
    return (decoded || block.frame.table_id) &&
           add_parts(block, shares, [&](MutableBytes front, size_t more) {
             copy_bytes(rest.first(front.size()), front.data());
             rest = rest.subspan(front.size() + more);
           });
  }

  InputFile& input_;
  BlockReader reader_;
  const engine::SharedTable* table_;
  FileListing& listing_;
  ListingDetails& details_;
  PartShares shares_{};
  engine::PartDecoder decoder_;
  engine::Buffer payload_;
  engine::Buffer content_;
};

}  // namespace

void list_frames(InputFile& input, const engine::SharedTable* table, FileListing& listing,
                 ListingDetails& details) {
  listing.checksum = true;
  Lister lister(input, table, listing, details);
  try {
    lister.add_blocks();
  } catch (const Failure&) {
    lister.sum_up();
    throw;
  }
  lister.sum_up();
}

}  // namespace hufflane::io
