// The encoder uses a small part of the format. These streams use the rest.
#include <gtest/gtest.h>

#include "tests/harness/all_targets.h"
#include "tests/harness/assembler.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

// Returns the features that the blocks had.
reference::Features check_random_blocks(int version, size_t count) {
  reference::Features features;
  AllTargets all_targets;
  for (uint64_t seed = 0; seed < count; ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const Lengths lengths = random_table_code(rng);
    const TablePair table(table_file(lengths));
    const FrameFlags flags{
        .checksums = false, .table_id = table.reference()->id, .version = version};
    all_targets.set({.table = &table});
    all_targets.set_guard(seed % 4 == 0 ? Guard::kBefore : Guard::kAfter);

    Block block = random_block(rng, seed % 8 == 0 ? 30000 : 10000, lengths, version);
    reference::Result result;
    EXPECT_NO_THROW(result = all_targets.decompress(frame({block}, flags), block.size));
    EXPECT_EQ(result.status, HFL_OK);
    features.merge(result.features);

    const size_t distance = rng.size_up_to(block.payload.size()) - 1;
    uint8_t& byte = block.payload[rng.one_in(2) ? distance : block.payload.size() - 1 - distance];
    byte ^= static_cast<uint8_t>(1 << rng.below(8));
    EXPECT_NO_THROW(all_targets.decompress(frame({block}, flags), block.size));
  }
  return features;
}

TEST(Assembled, AnyValidBlockDecodesAndAllTargetsAgreeOnDamage) { check_random_blocks(1, 250); }

TEST(Assembled, SoItIsInVersion2) {
  const reference::Features features = check_random_blocks(2, 400);
  for (const std::string& feature : version_2_features())
    EXPECT_TRUE(features.contains(feature)) << feature;
}

TEST(Assembled, SoItIsInVersion3) {
  const reference::Features features = check_random_blocks(3, 600);
  for (const std::string& feature : version_3_features())
    EXPECT_TRUE(features.contains(feature)) << feature;
}

// An output beyond the size of the caches takes kernels that fetch ahead, which no fuzzer reaches.
TEST(Assembled, TheWidestRowsDecodeAlikeIntoALargeBuffer) {
  constexpr size_t kLargeRoom = 12 << 20;
  AllTargets all_targets;
  for (uint64_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    Block block = block_of({lanes_part(rng, 256, {{60, random_byte_code(rng), Diet::kUniform}})});
    const bool damaged = seed % 3 == 0;
    if (damaged) block.payload[block.payload.size() / 2] ^= 0xFF;
    const Data data = frame({block, block}, {.checksums = false});
    const reference::Result verdict = all_targets.judge(data, kLargeRoom);
    EXPECT_TRUE(damaged || verdict.status == HFL_OK);
    AllTargets::insist_equal(
        all_targets.ask([&](Codec& codec) { return codec.decompress(data, kLargeRoom); }),
        {verdict.status, verdict.status == HFL_OK ? verdict.content : Data()}, "hfl_decompress");
  }
}

// Most of these tests, and the fuzzers, rest on this.
TEST(AllTargets, RunsEachTargetAndObjectsIfTheyDiffer) {
  if (simd::supported_targets().size() < 2) GTEST_SKIP() << "needs a second target";
  const auto name_target = [](Codec& /*codec*/) {
    const std::string_view name = hfl_target();
    return Outcome{HFL_OK, Data(name.begin(), name.end())};
  };
  EXPECT_THROW(AllTargets().ask(name_target), std::logic_error);
}

}  // namespace
}  // namespace hufflane::harness
