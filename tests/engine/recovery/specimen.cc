#include "tests/engine/recovery/specimen.h"

#include <algorithm>

#include "engine/block/block_encoder.h"
#include "simd/checksum/checksum.h"

namespace hufflane::test {
namespace {

Data random_piece(Rng& rng, size_t size) {
  const size_t kind = rng.below(4);
  if (kind == 0) return Data(size, rng.one_in(2) ? 0 : 'c');
  Data piece(size);
  Rng bulk = rng.fork();
  const uint64_t mask = kind == 1 ? 0x0707070707070707 : ~uint64_t{0};
  for (size_t at = 0; at < size; at += sizeof mask) {
    store_le(&piece[at], bulk() & mask, std::min(sizeof mask, size - at));
  }
  return piece;
}

std::vector<Data> random_pieces(Rng& rng, size_t block_size, bool may_nest) {
  const size_t count = rng.one_in(4) ? rng.below(2) : rng.from(2, 7);
  const bool flushed = rng.one_in(block_size == engine::kBlockSize ? 4 : 2);
  Data nested;
  if (may_nest && rng.one_in(3)) {
    Specimen inner;
    inner.coded = random_piece(rng, rng.size_up_to(block_size) - 1);
    for (size_t frames = rng.from(1, 2); frames > 0; --frames) {
      inner.add_frame(random_pieces(rng, block_size, false), !rng.one_in(8));
    }
    nested = std::move(inner.coded);
  }
  std::vector<Data> pieces;
  for (Bytes left = nested; pieces.size() < count;) {
    const bool may_be_short = flushed || (pieces.size() + 1 == count && !rng.one_in(3));
    Data piece = random_piece(rng, may_be_short ? rng.size_up_to(block_size) : block_size);
    const Bytes taken = left.first(std::min(left.size(), piece.size()));
    copy_bytes(taken, piece.data());
    left = left.subspan(taken.size());
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

size_t random_spot(const Specimen& specimen, Rng& rng) {
  if (rng.one_in(4)) return rng.below(specimen.coded.size());
  const Specimen::Frame& frame = specimen.frames[rng.below(specimen.frames.size())];
  std::vector<size_t> edges = {frame.at, frame.footer_at, frame.end};
  for (const Specimen::Block& block : frame.blocks) edges.push_back(block.at);
  const size_t edge = edges[rng.below(edges.size())];
  const size_t spot = edge + rng.below(20);
  return std::min(spot - std::min<size_t>(spot, 8), specimen.coded.size() - 1);
}

// Which bytes of a specimen the damage has changed or cut off.
class Harm {
 public:
  Harm(const Specimen& specimen, Bytes damaged) : coded_(specimen.coded), damaged_(damaged) {}

  [[nodiscard]] bool spares(size_t begin, size_t end) const {
    return end <= damaged_.size() &&
           std::equal(coded_.begin() + begin, coded_.begin() + end, damaged_.begin() + begin);
  }

  [[nodiscard]] bool spares_headers(const Specimen::Frame& frame, size_t blocks) const {
    return spares(frame.at, frame.at + engine::FrameHeader().size()) &&
           std::all_of(frame.blocks.begin(), frame.blocks.begin() + blocks,
                       [&](const Specimen::Block& block) {
                         return spares(block.at, block.payload_at + 1);
                       });
  }

  [[nodiscard]] bool spares_index(const Specimen::Frame& frame) const {
    return frame.blocks.size() > 1 && spares(frame.footer_at, frame.end);
  }

  // Whether intact records tell how much content the frame had, and where the next begins.
  [[nodiscard]] bool spares_size(const Specimen::Frame& frame) const {
    if (!frame.checksum || frame.blocks.empty()) return spares(frame.at, frame.end);
    if (spares_index(frame)) return true;
    size_t harmed = 0;
    for (size_t at = frame.footer_at; at < frame.end; ++at) harmed += spares(at, at + 1) ? 0 : 1;
    return spares_headers(frame, frame.blocks.size()) &&
           harmed <= (frame.blocks.size() > 1 ? 1 : 0);
  }

  // Then a digest that differs may as well mean a block from other data.
  [[nodiscard]] bool hits_checksum_and_payload(const Specimen::Frame& frame) const {
    return std::any_of(frame.blocks.begin(), frame.blocks.end(), [&](const Specimen::Block& block) {
      return !spares(block.payload_at - sizeof(uint32_t), block.payload_at) &&
             !spares(block.payload_at, block.end);
    });
  }

  // A single block states its size twice, with no checksum. It is believed if one is left.
  [[nodiscard]] bool forges_size(const Specimen::Frame& frame) const {
    if (frame.blocks.size() != 1 || frame.end > damaged_.size()) return false;
    const size_t total_at = frame.footer_at + 1;
    const size_t width = (frame.blocks[0].payload_at - frame.blocks[0].at) / 2;
    for (size_t at = frame.footer_at; at < std::min(total_at + width, frame.end); ++at) {
      if (damaged_[at] != coded_[at] && damaged_[at] != 0) return !spares_headers(frame, 1);
    }
    return false;
  }

 private:
  Bytes coded_;
  Bytes damaged_;
};

}  // namespace

void Specimen::add_frame(const std::vector<Data>& pieces, bool checksum) {
  static engine::BlockEncoder encoder;
  const engine::Settings settings{.level = 1, .checksum = checksum, .model = HFL_MODEL_BYTES};
  const engine::FrameHeader header = frame_header_for(settings);
  Frame frame{coded.size(), {}, 0, 0, checksum};
  coded.resize(frame.at + header.size());
  write_frame_header(header, &coded[frame.at]);
  engine::FrameIndexBuilder index;
  index.start(header);
  for (const Data& piece : pieces) {
    const size_t at = coded.size();
    coded.resize(at + engine::block_bound(piece.size()));
    engine::BlockHeader block =
        encoder.encode(piece, index.next().content_offset, settings, &coded[at]);
    if (3 * block.payload_size > 2 * piece.size()) {
      block.payload_size = engine::payload_bound(piece.size());
      const MutableBytes payload(&coded[at + block.size()], block.payload_size);
      payload[0] = static_cast<uint8_t>(engine::PartKind::kStored);
      copy_bytes(piece, &payload[1]);
      if (checksum) block.checksum = block_checksum(block, payload);
      write_block_header(block, &coded[at]);
    }
    index.add(block);
    coded.resize(at + block.stored_size());
    frame.blocks.push_back({at, at + block.size(), coded.size(), content.size()});
    content.insert(content.end(), piece.begin(), piece.end());
  }
  frame.footer_at = coded.size();
  const Bytes end = index.footer();
  coded.insert(coded.end(), end.begin(), end.end());
  frame.end = coded.size();
  frames.push_back(std::move(frame));
}

Specimen random_specimen(Rng& rng, size_t block_size) {
  Specimen specimen;
  std::vector<Data> pieces;
  for (size_t frames = rng.from(1, 4); frames > 0; --frames) {
    // Equal frames have equal checksums.
    if (pieces.empty() || !rng.one_in(5)) pieces = random_pieces(rng, block_size, true);
    specimen.add_frame(pieces, !rng.one_in(10));
  }
  return specimen;
}

Data damaged_copy(const Specimen& specimen, Rng& rng) {
  Data damaged = specimen.coded;
  for (size_t count = rng.below(4); count > 0; --count) {
    const size_t spot = random_spot(specimen, rng);
    if (rng.one_in(3)) {
      damaged[spot] ^= static_cast<uint8_t>(1 << rng.below(8));
      continue;
    }
    const size_t size = rng.size_up_to(damaged.size());
    const size_t begin = rng.one_in(2) ? spot : spot - std::min(spot, size - 1);
    // The second is what an unreadable sector reads as.
    const uint8_t fill = rng.one_in(4) ? 0xFF : 0;
    std::fill_n(&damaged[begin], std::min(size, damaged.size() - begin), fill);
  }
  if (rng.one_in(3)) damaged.resize(random_spot(specimen, rng));
  return damaged;
}

void check_nothing_is_wrong(const Specimen& specimen, Bytes damaged, const Rescue& rescue) {
  const Harm harm(specimen, damaged);
  const auto forged = [&](const Specimen::Frame& frame) { return harm.forges_size(frame); };
  if (std::any_of(specimen.frames.begin(), specimen.frames.end(), forged)) return;
  const Bytes content = specimen.content;
  for (const Rescue::Block& block : rescue.blocks) {
    if (!block.vouched) continue;
    require(
        block.content_offset + block.size <= content.size() &&
            block.hash == simd::hash_bytes(content.subspan(block.content_offset, block.size), 0),
        "the block at " + std::to_string(block.file_offset) + " holds the bytes of its place");
  }

  const auto is_open = [](const auto& range) { return !range.content_size; };
  if (std::any_of(rescue.losses.begin(), rescue.losses.end(), is_open) ||
      std::any_of(rescue.doubts.begin(), rescue.doubts.end(), is_open)) {
    return;
  }
  // Frames that are cut off or zeroed whole leave no trace.
  size_t size = content.size();
  for (const Specimen::Frame& frame : specimen.frames) {
    const Bytes rest = damaged.subspan(std::min(frame.at, damaged.size()));
    const bool gone = std::all_of(rest.begin(), rest.end(), [](uint8_t byte) { return byte == 0; });
    if (gone && !frame.blocks.empty()) size = std::min(size, frame.blocks[0].content_offset);
  }
  require(rescue.content_size == size, "unless the end is listed, the size is right");
}

size_t check_nothing_is_missed(const Specimen& specimen, Bytes damaged, const Rescue& rescue,
                               size_t reach) {
  const Harm harm(specimen, damaged);
  size_t behind_damage = 0;
  for (const Specimen::Frame& frame : specimen.frames) {
    // Of the reach, a search needs some for the blocks around it.
    const bool indexed =
        harm.spares_index(frame) && frame.end - frame.at + 3 * engine::kLongestUnit < reach;
    for (size_t i = 0; i < frame.blocks.size(); ++i) {
      const Specimen::Block& block = frame.blocks[i];
      const bool placed = frame.checksum ? indexed || harm.spares_headers(frame, i)
                                         : harm.spares(frame.at, block.at);
      if (!placed || !harm.spares(block.at, block.end)) continue;
      const auto found =
          std::find_if(rescue.blocks.begin(), rescue.blocks.end(),
                       [&](const Rescue::Block& each) { return each.file_offset == block.at; });
      const std::string name = "the intact block at " + std::to_string(block.at);
      require(found != rescue.blocks.end() && found->content_offset == block.content_offset,
              name + " is in its place");
      require(found->vouched || !frame.checksum || harm.hits_checksum_and_payload(frame),
              name + " is not in doubt");
      behind_damage += harm.spares(0, block.at) ? 0 : 1;
    }
    if (!harm.spares_size(frame)) break;
  }
  return behind_damage;
}

}  // namespace hufflane::test
