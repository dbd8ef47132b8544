#include "tests/format/block_panel.h"

#include "tests/format/golden.h"

namespace hufflane::harness {

hfl_status BlockPanel::verdict(const Block& block) {
  const Guard checked = rng_.one_in(2) ? Guard::kBefore : Guard::kAfter;
  const reference::Result result = reference::decode(frame({block}, {.version = 3}));
  const Outcome expected{result.status, result.content};
  for (const Guard guard : {Guard::kBefore, Guard::kAfter}) {
    const Data data = frame({block}, {.checksums = guard == checked, .version = 3});
    all_targets_.set_guard(guard);
    EXPECT_NO_THROW(AllTargets::insist_equal(
        all_targets_.ask([&](Codec& codec) { return codec.decompress(data, block.size); }),
        expected, "hfl_decompress"));
  }
  return result.status;
}

void BlockPanel::expect_no_write_behind(const Block& block) {
  const Data data = frame({block}, {.checksums = false, .version = 3});
  const Data untouched(300, '?');
  const Outcome behind = all_targets_.ask([&](Codec& codec) {
    Data room(block.size + untouched.size(), '?');
    size_t written = 0;
    const hfl_status status = hfl_decompress(codec.context(), data.data(), data.size(), room.data(),
                                             room.size(), &written);
    return Outcome{status, Data(room.begin() + block.size, room.end())};
  });
  EXPECT_TRUE(behind.bytes == untouched);
}

void BlockPanel::check_every_flip_and_cut(const Block& block) {
  ASSERT_EQ(verdict(block), HFL_OK);
  std::set<hfl_status> statuses;
  for (size_t place = 0; place < block.payload.size() && !HasFailure(); ++place) {
    SCOPED_TRACE(place);
    verdict({block.size, Data(block.payload.begin(), block.payload.begin() + place)});
    for (int bit = 0; bit < 8; ++bit) {
      const Data payload = flipped(block.payload, place, static_cast<uint8_t>(1 << bit));
      statuses.insert(verdict({block.size, payload}));
    }
  }
  EXPECT_EQ(statuses, (std::set{HFL_OK, HFL_ERROR_CORRUPT}));
}

}  // namespace hufflane::harness
