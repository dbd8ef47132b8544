// With checksums on, damage never passes for content. Without, it does no other harm.
#include <gtest/gtest.h>

#include "tests/harness/all_targets.h"
#include "tests/harness/arrays.h"
#include "tests/harness/assembler.h"
#include "tests/harness/samples.h"
#include "tests/support/each_target.h"

namespace hufflane::harness {
namespace {

// Frames of each version with every kind of part, an index, a table id and padding.
Data every_kind_of_field() {
  Rng rng(1);
  const reference::Table& table = *text_table().reference();
  const Lengths code = byte_code({1, 2, 2});
  const Part plane = string_part(rng, code, 40);
  const std::vector<Part> parts = {stored_part(rng, 9),
                                   {kConstant, 20000, {'c'}},
                                   lanes_part(rng, 32, {{32, code}}),
                                   planes_part(rng, {}, {{plane}, {plane}}),
                                   context_part(rng, {.size = 60, .symbols = 4}, 2),
                                   pairs_part(rng, {.size = 61, .symbols = 4})};
  std::vector<Block> blocks;
  blocks.reserve(parts.size());
  for (const Part& part : parts) blocks.push_back(block_of({part}));
  Data data = frame(blocks);
  const Part shared =
      shared_part(rng, {table.lengths.begin(), table.lengths.end()}, 30, Diet::kNatural);
  append(data, frame({block_of({shared})}, {.table_id = table.id}));

  const Mask mask = mask_of(80, {{kConstant, 10, {0x55}}});
  const Part sparse = sparse_part(0, mask, {plane});
  const Part masked =
      second_form_part(rng, {.distances = {1, 8}, .mask = mask}, {{plane}, {plane}});
  const Part records = records_part(rng, {{sparse}, {{kConstant, 80, {'r'}}}}, 1);
  append(data, frame({block_of({sparse, masked, records, nibbles_part(rng, {plane}, 1)})},
                     {.version = 2}));
  const Part repeats =
      repeats_part(rng, {{3, 300, 3}, {1, 9, 0, Match::kRecent}, {0, 9, 9, Match::kFar}});
  const Part scaled = scaled_part(rng, {.form = ScaledFields::kFloat,
                                        .divisor = {10, 1},
                                        .corrections = {stored_part({0, 255, 1})},
                                        .exception_count = 1,
                                        .exceptions = {{kConstant, 8, {0xFF}}},
                                        .integers = {stored_part(rng, 3)}});
  const Part dictionary = dictionary_part(
      rng,
      {.width = 8, .entry_count = 3, .entries = {scaled}, .indices = {stored_part({2, 0, 1, 1})}});
  append(data, frame({block_of({repeats, scaled, dictionary})}, {.version = 3}));
  data.resize(data.size() + 3);
  return data;
}

// The size of the content of the blocks that end at or before `place`.
size_t content_before(const reference::Result& original, size_t place) {
  size_t size = 0;
  for (const reference::Block& block : original.blocks)
    size += block.end <= place ? block.content_size : 0;
  return size;
}

bool starts(const Data& whole, size_t at, const Data& bytes) {
  return at + bytes.size() <= whole.size() &&
         std::equal(bytes.begin(), bytes.end(), whole.begin() + at);
}

void check_flip(Codec& codec, Data data, const reference::Result& original, size_t bit) {
  SCOPED_TRACE(bit);
  data[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
  const Data& content = original.content;
  ASSERT_NE(codec.decompress(data, content.size()).status, HFL_OK);

  const Outcome streamed = codec.decompress_stream(data, Rng(bit), data.size());
  ASSERT_NE(streamed.status, HFL_OK);
  ASSERT_EQ(streamed.bytes.size(), content_before(original, bit / 8));
  ASSERT_TRUE(starts(content, 0, streamed.bytes));

  // A range need not meet the damage, but then it must be right.
  Rng rng(bit);
  for (const size_t start : {rng.below(content.size()), content.size() - rng.size_up_to(2000),
                             content_before(original, bit / 8)}) {
    const Outcome range = codec.decompress_range(data, start, 100);
    ASSERT_NE(range.status, HFL_ERROR_RANGE);
    if (range.status != HFL_OK) continue;
    ASSERT_EQ(range.bytes.size(), std::min<size_t>(100, content.size() - start));
    ASSERT_TRUE(starts(content, start, range.bytes));
  }
}

TEST(Damage, EveryFlippedBitIsFoundAndOnlyTheBlocksBeforeItComeOut) {
  const Data data = every_kind_of_field();
  const reference::Result original = reference::decode(data, SIZE_MAX, text_table().reference());
  ASSERT_EQ(original.status, HFL_OK);
  Codec codec({.table = &text_table()});
  for (size_t bit = 0; bit < 8 * data.size() && !HasFailure(); ++bit)
    check_flip(codec, data, original, bit);
}

// Long payloads take each target's own checksum code, and threads decode past the damage.
TEST(Damage, SoItIsInWholeBlocksOnEveryTargetAndWithThreads) {
  Codec codec({.level = 1, .threads = 2});
  const Data content = sample(Texture::kSparse, 3 * kBlockSize + 5000);
  const Data data = codec.compress(content).bytes;
  const reference::Result original = reference::decode(data);
  ASSERT_TRUE(original.content == content);
  Rng rng(1);
  test::for_each_target([&] {
    for (const reference::Block& block : original.blocks) {
      check_flip(codec, data, original, rng.from(8 * block.start, 8 * block.payload_start - 1));
      check_flip(codec, data, original, rng.from(8 * block.payload_start, 8 * block.end - 1));
    }
  });
}

// Without checksums damage may pass, but it must give what the specification says.
TEST(Damage, AllTargetsReadFlippedBitsInArraysAsTheReferenceDoes) {
  Rng rng(1);
  AllTargets all_targets;
  for (const auto& [name, layout] : typical_layouts()) {
    Options options = layout.hints();
    options.checksum = false;
    const Data content = array_of(layout, 9001);
    const Data data = Codec(options).compress(content).bytes;
    for (int round = 0; round < 30; ++round) {
      const size_t bit = rng.size_up_to(8 * data.size()) - 1;
      Data damaged = data;
      damaged[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
      EXPECT_NO_THROW(all_targets.decompress(damaged, content.size())) << name << " " << bit;
    }
  }
}

// Not even as scratch: the caller's buffer never holds a byte of a block that failed its checksum.
TEST(Damage, AnUnverifiedBlockIsNotEvenDecoded) {
  const Data content(1000, 'a');
  Data data = frame({block_of({{kStored, content.size(), content}})});
  data[500] ^= 1;
  const Codec codec;
  const Data untouched(content.size(), '?');
  Data room = untouched;
  size_t written = 0;
  EXPECT_EQ(
      hfl_decompress(codec.context(), data.data(), data.size(), room.data(), room.size(), &written),
      HFL_ERROR_CHECKSUM);
  EXPECT_EQ(hfl_decompress_range(codec.context(), data.data(), data.size(), 0, room.data(),
                                 room.size(), &written),
            HFL_ERROR_CHECKSUM);
  hfl_input input{data.data(), data.size(), 0};
  hfl_output output{room.data(), room.size(), 0};
  int done = 0;
  EXPECT_EQ(hfl_decompress_stream(codec.context(), &input, &output, HFL_FINISH, &done),
            HFL_ERROR_CHECKSUM);
  EXPECT_TRUE(room == untouched);
}

}  // namespace
}  // namespace hufflane::harness
