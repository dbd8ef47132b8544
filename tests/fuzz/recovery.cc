// Getting past damage: on any bytes, and on frames whose true content is known.
#include <algorithm>

#include "engine/block/block_decoder.h"
#include "engine/recovery/salvager.h"
#include "tests/fuzz/targets.h"
#include "tests/harness/samples.h"

namespace hufflane::fuzz {
namespace {

// Enough to search every offset of the small blocks that are made here.
constexpr uint64_t kFuzzEffort = uint64_t{8} << 20;

struct Rescue {
  struct Block {
    uint64_t file_offset;
    uint64_t content_offset;
    Data content;
  };

  std::vector<Block> verified;
  hfl_status first_fault = HFL_OK;
  bool all_in_place = true;
};

void decode_rescued(const engine::SalvagedBlock& block, Rescue& rescue) {
  static engine::BlockDecoder decoder;
  // Constant blocks could otherwise fill the memory.
  constexpr size_t kLargestKept = 4096;
  Data content(block.header.content_size);
  const hfl_status status = decoder.decode(block.header, block.payload, nullptr, content.data());
  insist(status != HFL_ERROR_CHECKSUM, "a salvaged block has the right checksum");
  if (rescue.first_fault == HFL_OK) rescue.first_fault = status;
  if (status == HFL_OK && block.header.frame.checksum && content.size() <= kLargestKept) {
    rescue.verified.push_back({block.file_offset, block.content_offset, std::move(content)});
  }
}

Rescue rescue_from(Input data, bool seekable, size_t most_read) {
  uint64_t read_to = 0;
  const auto read = [&](uint64_t offset, MutableBytes into) {
    insist(seekable || offset == read_to, "a pipe is read in order");
    const Input rest = data.subspan(std::min<uint64_t>(offset, data.size()));
    const Input piece = rest.first(std::min({rest.size(), into.size(), most_read}));
    copy_bytes(piece, into.data());
    read_to = offset + piece.size();
    return piece.size();
  };
  engine::Salvager salvager(read, seekable, kFuzzEffort);
  Rescue rescue;
  uint64_t content_end = 0;
  size_t pieces = 0;
  while (const auto piece = salvager.next()) {
    insist(++pieces <= data.size() + 1, "salvaging makes progress");
    if (const auto* const block = std::get_if<engine::SalvagedBlock>(&*piece)) {
      insist(block->content_offset == content_end, "a block follows the piece before it");
      content_end += block->header.content_size;
      decode_rescued(*block, rescue);
    } else {
      const auto& loss = std::get<engine::Loss>(*piece);
      insist(loss.status != HFL_OK && loss.content_offset == content_end,
             "a loss has a cause and a place");
      content_end += loss.content_size;
      if (rescue.first_fault == HFL_OK) rescue.first_fault = loss.status;
      rescue.all_in_place = rescue.all_in_place && loss.extent != engine::Loss::Extent::kGuessed;
    }
  }
  return rescue;
}

void check_verdict(Input data, const Rescue& rescue) {
  static harness::Codec codec;
  const hfl_status status = codec.decompress(data, 2 * harness::kBlockSize).status;
  insist(status == HFL_ERROR_OUTPUT_TOO_SMALL || status == rescue.first_fault,
         "the first loss is what a decoder reports");
}

// One frame, flushed at random, is damaged as the script says.
void check_known_frame(Input script, bool seekable) {
  static harness::Codec codec;
  const size_t seed = take(script, 2);
  const Data content = harness::sample(harness::Texture::kText, 100 + seed % 3000, seed);
  const Data frame = codec.compress_stream(content, Rng(seed), 400, true).bytes;
  const Rescue whole = rescue_from(frame, seekable, SIZE_MAX);
  insist(whole.first_fault == HFL_OK, "an intact frame has no loss");

  Data damaged = frame;
  while (!script.empty() && !damaged.empty()) {
    const size_t how = take(script, 1);
    const auto at = damaged.begin() + static_cast<ptrdiff_t>(take(script, 2) % damaged.size());
    const auto size = std::min(static_cast<ptrdiff_t>(how / 4 + 1), damaged.end() - at);
    if (how % 4 == 0) damaged.erase(at, how < 128 ? at + size : damaged.end());
    if (how % 4 == 1) std::fill_n(at, size, 0);
    if (how % 4 > 1) *at ^= static_cast<uint8_t>(how);
  }
  const Rescue rescue = rescue_from(damaged, seekable, SIZE_MAX);
  check_verdict(damaged, rescue);
  for (const Rescue::Block& block : rescue.verified) {
    const bool right =
        block.content_offset + block.content.size() <= content.size() &&
        std::equal(block.content.begin(), block.content.end(), &content[block.content_offset]);
    insist(right || !rescue.all_in_place, "a verified block holds the bytes of its place");
  }

  // With the frame's header and index in their places, every intact block is found.
  if (whole.verified.size() < 2 || damaged.size() != frame.size()) return;
  const auto intact = [&](size_t begin, size_t end) {
    return std::equal(frame.data() + begin, frame.data() + end, damaged.data() + begin);
  };
  if (!intact(0, whole.verified.front().file_offset) ||
      !intact(whole.verified.back().file_offset, frame.size()))
    return;
  for (size_t i = 0; i + 1 < whole.verified.size(); ++i) {
    const uint64_t at = whole.verified[i].file_offset;
    const bool found =
        std::any_of(rescue.verified.begin(), rescue.verified.end(),
                    [at](const Rescue::Block& block) { return block.file_offset == at; });
    insist(found || !intact(at, whole.verified[i + 1].file_offset), "no intact block is lost");
  }
}

}  // namespace

// The first byte: 1 for a script in place of raw data, 2 for a file, and the size of a read.
void fuzz_recovery(Input input) {
  const size_t switches = take(input, 1);
  const bool seekable = (switches & 2) != 0;
  if ((switches & 1) != 0) return check_known_frame(input, seekable);
  check_verdict(input, rescue_from(input, seekable, switches < 128 ? SIZE_MAX : switches / 4 - 31));
}

Seeds recovery_seeds() {
  Seeds seeds;
  Rng rng(1);
  for (uint8_t i = 0; i < 40; ++i) {
    harness::Codec codec({.checksum = i % 5 != 0});
    const Data content = harness::sample(harness::Texture::kText, 20 * i, i);
    const Data frame = codec.compress_stream(content, Rng(i), 200, true).bytes;
    const Data once = joined({static_cast<uint8_t>(2 * i)}, frame);
    seeds.push_back(i % 3 == 0 ? joined(once, frame) : once);
    Data script = {static_cast<uint8_t>(2 * i + 1)};
    std::generate_n(std::back_inserter(script), 2 + 3 * (i % 5), [&] { return rng.byte(); });
    seeds.push_back(script);
  }
  return seeds;
}

}  // namespace hufflane::fuzz
