#include "engine/models/lists/list_encoder.h"

#include <gtest/gtest.h>

#include "engine/base/settings.h"
#include "engine/models/lists/part_decoder.h"
#include "tests/support/each_target.h"
#include "tests/support/rng.h"
#include "tests/support/test_data.h"

namespace hufflane::engine {
namespace {

constexpr size_t kStretch = 128 << 10;

// Like the low plane of zigzag residuals: each value is rarer by 1 / `scale`.
test::Data residuals(size_t size, size_t scale) {
  test::Rng random(scale);
  test::Data data(size);
  for (uint8_t& byte : data) {
    while (!random.one_in(scale)) ++byte;
  }
  return data;
}

struct List {
  std::vector<PartKind> kinds;
  size_t size = 0;
};

// Also checks that the parts give the content back.
List list_of(const test::Data& content, int level, ListEncoder::Kind kind,
             PartContext context = {kNewestFormatVersion}) {
  test::Data payload(content.size() + 100);
  PartWriter writer(payload, content.size());
  EXPECT_TRUE(ListEncoder().encode(content, {level, context}, writer, kind));
  List list{{}, writer.size()};
  test::Data restored(content.size());
  EXPECT_TRUE(for_each_part(Bytes(payload).first(list.size), restored,
                            [&](PartKind part, Bytes /*body*/, MutableBytes /*out*/) {
                              list.kinds.push_back(part);
                              return true;
                            }));
  EXPECT_TRUE(PartDecoder().decode(Bytes(payload).first(list.size), restored, context));
  EXPECT_TRUE(restored == content);
  return list;
}

using enum ListEncoder::Kind;

TEST(ListEncoder, TakesNibblesForWideResidualsAtNoCost) {
  for (const size_t size : {kStretch, size_t{20001}}) {
    const test::Data content = residuals(size, 40);
    const List paired = list_of(content, kDefaultLevel, kResiduals);
    EXPECT_EQ(paired.kinds, std::vector{PartKind::kNibbles});
    EXPECT_LT(paired.size, list_of(content, kDefaultLevel, kAny).size * 1005 / 1000);
    test::for_each_target(
        [&] { EXPECT_EQ(list_of(content, kDefaultLevel, kResiduals).size, paired.size); });
  }
}

TEST(ListEncoder, RefusesNibblesWhereTheLowOnesAreNoNoise) {
  test::Data scaled = residuals(kStretch, 40);
  for (uint8_t& byte : scaled) byte &= 0xFE;
  for (const test::Data& content : {residuals(kStretch, 6), scaled}) {
    EXPECT_EQ(list_of(content, kDefaultLevel, kResiduals).kinds, std::vector{PartKind::kBytes});
  }
}

TEST(ListEncoder, TakesNibblesOnlyForTheStretchThatSuitsThem) {
  test::Data content = residuals(kStretch, 40);
  const test::Data calm = residuals(kStretch, 6);
  content.insert(content.end(), calm.begin(), calm.end());
  EXPECT_EQ(list_of(content, kDefaultLevel, kResiduals).kinds,
            (std::vector{PartKind::kNibbles, PartKind::kBytes}));
}

TEST(ListEncoder, ThoroughLevelsNeverLoseByNibbles) {
  // The low nibbles are even over all, but not within any 2 KiB.
  test::Data drifting = residuals(kStretch, 40);
  for (size_t at = 0; at < drifting.size(); ++at) {
    drifting[at] = static_cast<uint8_t>((drifting[at] & 0xF7) | (at / 2048 % 2 * 8));
  }
  for (const test::Data& content : {residuals(kStretch, 40), drifting}) {
    for (const int level : {7, 8, 9}) {
      EXPECT_LE(list_of(content, level, kResiduals).size, list_of(content, level, kAny).size);
    }
  }
  EXPECT_EQ(list_of(drifting, 8, kResiduals).kinds, std::vector{PartKind::kBytes});
}

TEST(ListEncoder, WritesNoNibblesAtTheLimitOfNesting) {
  const PartContext deepest =
      PartContext{kNewestFormatVersion}.inside_sparse().inside_sparse().inside_sparse();
  EXPECT_EQ(list_of(residuals(kStretch, 40), kDefaultLevel, kResiduals, deepest).kinds,
            std::vector{PartKind::kBytes});
}

}  // namespace
}  // namespace hufflane::engine
