// Version 2's parts, swept through the sizes at which a kernel may change its ways.
#include <gtest/gtest.h>

#include "tests/harness/all_targets.h"
#include "tests/harness/assembler.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

class AssembledArrays : public testing::Test {
 protected:
  static constexpr std::array<size_t, 5> kWidths = {1, 2, 3, 4, 8};

  void check(const Block& block) {
    all_targets_.set_guard(rng_.one_in(4) ? Guard::kBefore : Guard::kAfter);
    const Data data = frame({block}, {.checksums = false, .version = 2});
    EXPECT_NO_THROW(EXPECT_EQ(all_targets_.decompress(data, block.size).status, HFL_OK));
  }

  void check(const Part& part) { check(block_of({part})); }

  Mask stored_mask(size_t size) {
    return mask_of(size, {stored_part(random_mask_bytes(rng_, size))});
  }

  // Chooses the byte order, the ends and the values.
  void check_planes(SecondForm form, size_t count, bool masked) {
    SCOPED_TRACE(testing::Message()
                 << count << " elements of " << form.width << " bytes, distances "
                 << testing::PrintToString(form.distances));
    form.big_endian = form.width > 1 && rng_.one_in(2);
    form.head = rng_.one_in(2) ? 0 : rng_.below(form.width);
    form.tail = rng_.one_in(2) ? 0 : rng_.below(form.width);
    if (masked) form.mask = stored_mask(count);
    std::vector<Parts> planes(form.width);
    const size_t values = masked ? form.mask->count : count;
    for (Parts& plane : planes) plane = {stored_part(rng_, values)};
    if (rng_.one_in(4)) planes[rng_.below(form.width)] = {{kConstant, values, {rng_.byte()}}};
    check(second_form_part(rng_, form, planes));
  }

  Rng rng_{1};
  AllTargets all_targets_;
};

TEST_F(AssembledArrays, SparsePartsOfEverySmallSize) {
  for (size_t size = 1; size <= 600 && !HasFailure(); ++size) {
    SCOPED_TRACE(size);
    const Mask mask = stored_mask(size);
    const Part others = stored_part(rng_, mask.count);
    check(sparse_part(rng_.byte(), mask, {others}));
    if (size <= 130) check(random_sparse_part(rng_, size));
  }
}

TEST_F(AssembledArrays, NibblesPartsOfEverySmallSize) {
  for (size_t size = 2; size <= 300 && !HasFailure(); ++size) {
    SCOPED_TRACE(size);
    check(nibbles_part(rng_, {stored_part(rng_, size / 2)}, size % 2));
  }
}

TEST_F(AssembledArrays, EveryWayToNestUpToTheLimitAndNoFurther) {
  const Data content = sample(Texture::kSparse, 3001);
  for (size_t depth = 1; depth <= 4; ++depth) {
    for (size_t ways = 0; ways < size_t{1} << depth; ++ways) {
      std::string path;
      for (size_t i = 0; i < depth; ++i) path += "mo"[ways >> i & 1];
      const Block block = block_of({nested_part(content, path)});
      const reference::Result result =
          all_targets_.decompress(frame({block}, {.version = 2}), block.size);
      EXPECT_EQ(result.status, depth <= 3 ? HFL_OK : HFL_ERROR_CORRUPT) << path;
      EXPECT_TRUE(result.content == (depth <= 3 ? content : Data())) << path;
    }
  }
}

TEST_F(AssembledArrays, PlanesOfEverySmallSize) {
  for (const size_t width : kWidths) {
    for (size_t count = 1; count <= 200 && !HasFailure(); ++count) {
      for (const bool masked : {false, true}) {
        check_planes({.width = width, .sign_move = width % 2 == 0 && rng_.one_in(2)}, count,
                     masked);
        SecondForm form{.width = width, .distances = std::vector<size_t>(rng_.from(1, 3))};
        for (size_t& distance : form.distances) distance = rng_.size_up_to(count + 1);
        check_planes(form, count, masked);
      }
    }
  }
}

TEST_F(AssembledArrays, EveryShortDistanceAloneAndWithOthers) {
  for (const size_t width : kWidths) {
    for (size_t distance = 1; distance <= 256 / width + 2 && !HasFailure(); ++distance) {
      // Those that the encoder would choose for slopes, rows and channels, and any.
      const size_t row = distance * rng_.from(2, 5);
      const size_t other = rng_.size_up_to(300);
      for (const std::vector<size_t>& distances : std::vector<std::vector<size_t>>{
               {distance}, {distance, distance}, {distance, row, 1}, {other, distance}}) {
        const size_t count = 3 * distance + rng_.from(1, 300);
        check_planes({.width = width, .distances = distances}, count, rng_.one_in(4));
      }
    }
  }
}

// A decoder that works in tiles must carry its sums, and its place in the values, across them.
TEST_F(AssembledArrays, DistancesAndCountsAround8KiB) {
  for (const size_t width : kWidths) {
    const size_t tile = 8192 / width;
    for (const size_t edge : {tile - 1, tile, tile + 1, 2 * tile + 1}) {
      for (const bool masked : {false, true}) {
        const size_t near = rng_.from(1, 64 / width);
        check_planes({.width = width, .distances = {edge}}, 3 * tile + near, masked);
        check_planes({.width = width, .distances = {near, edge, 1}}, 3 * tile + near, masked);
        check_planes({.width = width, .distances = {near, near}}, edge, masked);
        check_planes({.width = width, .sign_move = width % 2 == 0}, edge, masked);
      }
    }
  }
}

TEST_F(AssembledArrays, EveryShortDistanceAcrossTiles) {
  for (const size_t width : kWidths) {
    for (size_t distance = 1; distance <= 64 / width + 1 && !HasFailure(); ++distance) {
      check_planes({.width = width, .distances = std::vector(rng_.from(1, 3), distance)},
                   17000 / width + distance, false);
    }
  }
}

TEST_F(AssembledArrays, RecordsOfEverySize) {
  for (size_t record_size = 2; record_size <= 255 && !HasFailure(); ++record_size) {
    SCOPED_TRACE(record_size);
    check(random_records_part(rng_, rng_.from(record_size, 40 * record_size), record_size));
    for (const size_t count : {size_t{1}, rng_.from(2, 140), 9000 / record_size + 65}) {
      std::vector<Parts> columns(record_size);
      for (Parts& column : columns) column = {stored_part(rng_, count)};
      check(records_part(rng_, columns, rng_.one_in(2) ? 0 : rng_.below(record_size)));
    }
  }
}

TEST_F(AssembledArrays, WholeBlocks) {
  const auto check_whole = [&](const auto& make) {
    // A random part may be larger than its content, and here there is no room to make up for that.
    Block block;
    do {
      block = part_list({make()});
    } while (block.payload.size() > block.size + 1);
    check(block);
  };
  for (const size_t size : {kBlockSize, kBlockSize - 1}) {
    check_whole([&] { return random_sparse_part(rng_, size); });
    for (int round = 0; round < 3; ++round)
      check_whole([&] { return random_second_form_part(rng_, size); });
    for (const size_t record_size : {2, 255})
      check_whole([&] { return random_records_part(rng_, size, record_size); });
  }
}

}  // namespace
}  // namespace hufflane::harness
