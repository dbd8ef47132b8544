// The encoder uses a small part of the format. These streams use the rest.
#include <gtest/gtest.h>

#include "tests/harness/assembler.h"
#include "tests/harness/panel.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

TEST(Assembled, AnyValidBlockDecodesAndAllTargetsAgreeOnDamage) {
  Panel panel;
  for (uint64_t seed = 0; seed < 250; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Lengths lengths = random_table_code(dice);
    const TablePair table(table_file(lengths));
    const FrameFlags flags{.checksums = false, .table_id = table.reference()->id};
    panel.set({.table = &table});
    panel.set_guard(seed % 4 == 0 ? Guard::kBefore : Guard::kAfter);

    Block block = random_block(dice, seed % 8 == 0 ? 30000 : 10000, lengths);
    ASSERT_EQ(panel.decompress(frame({block}, flags), block.size).status, HFL_OK);

    const size_t distance = dice.size_up_to(block.payload.size()) - 1;
    uint8_t& byte = block.payload[dice.one_in(2) ? distance : block.payload.size() - 1 - distance];
    byte ^= static_cast<uint8_t>(1 << dice.below(8));
    panel.decompress(frame({block}, flags), block.size);
  }
}

// An output beyond the size of the caches takes kernels that fetch ahead, which no fuzzer reaches.
TEST(Assembled, TheWidestRowsDecodeAlikeIntoALargeBuffer) {
  constexpr size_t kLargeRoom = 12 << 20;
  Panel panel;
  for (uint64_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Block block = block_of({lanes_part(dice, 256, {{60, random_byte_code(dice), Diet::kUniform}})});
    const bool damaged = seed % 3 == 0;
    if (damaged) block.payload[block.payload.size() / 2] ^= 0xFF;
    const Data data = frame({block, block}, {.checksums = false});
    const reference::Result verdict = panel.judge(data, kLargeRoom);
    EXPECT_TRUE(damaged || verdict.status == HFL_OK);
    Panel::insist_equal(panel.ask([&](Codec& codec) { return codec.decompress(data, kLargeRoom); }),
                        {verdict.status, verdict.status == HFL_OK ? verdict.content : Data()},
                        "hfl_decompress");
  }
}

// Most of these tests, and the fuzzers, rest on this.
TEST(Panel, RunsEachTargetAndObjectsIfTheyDiffer) {
  if (simd::supported_targets().size() < 2) GTEST_SKIP() << "needs a second target";
  const auto name_target = [](Codec& /*codec*/) {
    const std::string_view name = hfl_target();
    return Outcome{HFL_OK, Data(name.begin(), name.end())};
  };
  EXPECT_THROW(Panel().ask(name_target), std::logic_error);
}

}  // namespace
}  // namespace hufflane::harness
