// The Unix pack format. It has no kernels, so its decoder is held against a plain one here.
#include <algorithm>

#include "engine/pack/pack_decoder.h"
#include "engine/pack/pack_encoder.h"
#include "tests/fuzz/targets.h"
#include "tests/harness/assembler.h"
#include "tests/harness/samples.h"

namespace hufflane::fuzz {
namespace {

// An input opens with one of these and a seed.
enum PackForm : uint8_t { kPackFile, kPackContent, kPackFormCount };

harness::GuardedArena pack_input;
harness::GuardedArena pack_output;

// docs/pack.md. Returns the file's size.
size_t unpack_plainly(Input file, Data& content) {
  using reference::require;
  reference::ByteReader reader(file);
  require(reader.integer(2) == 0x1E1F);
  const size_t size =
      reference::BitReader(reader.take(4), reference::BitReader::kMostFirst).field(32);
  const size_t depth = reader.byte();
  require(depth >= 1 && depth <= 25);
  std::vector<size_t> leaves(depth);
  size_t all_leaves = 0;
  size_t inner = 1;
  for (size_t& count : leaves) {
    count = reader.byte() + (&count == &leaves.back() ? 2 : 0);
    require(count <= 2 * inner);
    inner = 2 * inner - count;
    all_leaves += count;
  }
  require(inner == 0 && all_leaves <= 257);
  const Input literals = reader.take(all_leaves - 1);

  reference::BitReader bits(reader.rest(), reference::BitReader::kMostFirst);
  for (;;) {
    size_t code = 0;
    size_t leaf = 0;
    inner = 1;
    for (const size_t count : leaves) {
      code = 2 * code + bits.bit();
      inner = 2 * inner - count;
      leaf += code < inner ? count : code - inner;
      if (code >= inner) break;
    }
    if (leaf == literals.size()) break;
    content.push_back(literals[leaf]);
  }
  require(content.size() == size);
  return file.size() - bits.left() / 8;
}

struct Unpacked {
  harness::Outcome outcome;
  size_t consumed = 0;
};

Unpacked unpack(Input file, Rng& rng, size_t most_piece) {
  static engine::PackDecoder decoder;
  decoder.reset();
  Unpacked result;
  while (!decoder.done() && result.outcome.status == HFL_OK) {
    const Input rest = file.subspan(result.consumed);
    const Input piece = pack_input.copy(rest.first(std::min(rest.size(), rng.from(1, most_piece))));
    const std::span<uint8_t> room = pack_output.room(rng.from(1, most_piece));
    const engine::PackProgress progress = decoder.decode(piece, room);
    insist(progress.consumed <= piece.size() && progress.written <= room.size(),
           "progress stays in range");
    result.consumed += progress.consumed;
    harness::append(result.outcome.bytes, room.first(progress.written));
    result.outcome.status = progress.status;
    if (progress.status == HFL_OK && !decoder.done() && progress.consumed + progress.written == 0) {
      insist(rest.empty(), "the decoder moves on while it has input and room");
      result.outcome.status = HFL_ERROR_TRUNCATED;
    }
  }
  return result;
}

harness::Outcome check_unpack(Input file, Rng& rng) {
  Data content;
  size_t size = 0;
  const bool valid = reference::status_of([&] { size = unpack_plainly(file, content); }) == HFL_OK;
  const Unpacked whole = unpack(file, rng, 16 * file.size() + 16);
  const Unpacked pieces = unpack(file, rng, file.size() / 100 + rng.size_up_to(100));
  insist((whole.outcome.status == HFL_OK) == valid, "the plain decoder judges a pack file alike");
  insist(pieces.outcome.status == whole.outcome.status, "pieces do not change the status");
  if (valid) {
    insist(whole.outcome.bytes == content && pieces.outcome.bytes == content,
           "the content is the plain decoder's");
    insist(whole.consumed == size && pieces.consumed == size, "decoding ends with the file");
  }
  return whole.outcome;
}

Data pack(Input content, Rng& rng) {
  static engine::PackEncoder encoder;
  std::array<uint64_t, 256> counts{};
  for (const uint8_t byte : content) ++counts[byte];
  insist(encoder.start(counts) == HFL_OK, "any counts make a code");
  Data file;
  for (bool last = false; !last;) {
    last = content.empty();
    const size_t size = last ? 0 : rng.from(1, content.size());
    const std::span<uint8_t> room = pack_output.room(engine::PackEncoder::room_for(size));
    size_t written = 0;
    const hfl_status status =
        last ? encoder.finish(room, written)
             : encoder.encode(pack_input.copy(content.first(size)), room, written);
    insist(status == HFL_OK && written <= room.size(), "room_for() suffices");
    harness::append(file, room.first(written));
    content = content.subspan(size);
  }
  return file;
}

// With trees deeper than a short content would get from the encoder.
Data assemble_pack_file(Rng& rng, size_t size) {
  harness::Lengths lengths = harness::random_tree(rng, rng.from(2, 257), 25);
  std::sort(lengths.begin(), lengths.end());
  harness::BitWriter bits(harness::BitWriter::kMostFirst);
  bits.field(0x1F1E, 16);
  bits.field(size, 32);
  bits.field(lengths.back(), 8);
  std::vector<harness::BitPattern> codewords;
  uint32_t inner = 1;
  for (size_t depth = 1; depth <= lengths.back(); ++depth) {
    const auto count = static_cast<uint32_t>(std::count(lengths.begin(), lengths.end(), depth));
    bits.field(count - (depth == lengths.back() ? 2 : 0), 8);
    inner = 2 * inner - count;
    for (uint32_t i = 0; i < count; ++i) codewords.push_back({inner + i, depth});
  }
  for (size_t literal = 0; literal + 1 < codewords.size(); ++literal) bits.field(literal, 8);
  for (size_t i = 0; i < size; ++i)
    bits.codeword(codewords[rng.size_up_to(codewords.size() - 1) - 1]);
  bits.codeword(codewords.back());
  return bits.bytes();
}

}  // namespace

void fuzz_pack(Input input) {
  const size_t form = take(input, 1) % kPackFormCount;
  Rng rng(take(input, 2));
  if (form == kPackFile) {
    check_unpack(input, rng);
  } else {
    harness::AllTargets::insist_equal(check_unpack(pack(input, rng), rng),
                                      {HFL_OK, Data(input.begin(), input.end())},
                                      "pack's round trip");
  }
}

Seeds pack_seeds() {
  Seeds seeds;
  Rng rng(4);
  for (size_t i = 0; i < 3 * harness::kTextures; ++i) {
    const Data content =
        harness::sample(static_cast<harness::Texture>(i / 3), rng.size_up_to(8000));
    seeds.push_back(joined({kPackContent, 0, 0}, content));
    seeds.push_back(joined({kPackFile, 0, 0}, pack(content, rng)));
    seeds.push_back(joined({kPackFile, 0, 0}, assemble_pack_file(rng, content.size())));
  }
  return seeds;
}

}  // namespace hufflane::fuzz
