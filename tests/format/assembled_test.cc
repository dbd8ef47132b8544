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

}  // namespace
}  // namespace hufflane::harness
