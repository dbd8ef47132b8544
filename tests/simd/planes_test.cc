#include "simd/planes/planes.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <deque>

#include "simd/planes/residuals.h"
#include "simd/planes/transpose.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/rng.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

// The elements after their deltas, each delta in a pass of its own.
std::vector<uint64_t> reference_residuals(Bytes elements, const ElementFormat& format) {
  std::vector<uint64_t> values;
  for (size_t at = 0; at < elements.size(); at += format.width) {
    test::Data bytes(&elements[at], &elements[at] + format.width);
    if (format.big_endian) std::ranges::reverse(bytes);
    values.push_back(load_le(bytes.data(), format.width));
  }
  for (const size_t distance : format.distances) {
    for (size_t i = values.size(); distance != 0 && i-- > distance;)
      values[i] -= values[i - distance];
  }
  return values;
}

// All planes, one after another, worked out byte by byte.
test::Data reference_planes(Bytes elements, const ElementFormat& format) {
  const size_t width = format.width;
  const std::vector<uint64_t> values = reference_residuals(elements, format);
  test::Data planes(elements.size());
  for (size_t i = 0; i < values.size(); ++i) {
    std::array<uint8_t, kMaxElementWidth> bytes{};
    store_le(bytes.data(), values[i], width);
    const uint8_t top = bytes[width - 1];
    if (format.recoding == Recoding::kMoveSign) {
      bytes[width - 1] = static_cast<uint8_t>(top << 1 | bytes[width - 2] >> 7);
      bytes[width - 2] = static_cast<uint8_t>(bytes[width - 2] << 1 | top >> 7);
    }
    if (format.recoding == Recoding::kZigzag) {
      store_le(bytes.data(), top >= 0x80 ? ~(2 * values[i]) : 2 * values[i], width);
    }
    for (size_t k = 0; k < width; ++k) {
      const bool inverted = format.recoding == Recoding::kFold && top >= 0x80 && k + 1 < width;
      planes[k * values.size() + i] = inverted ? static_cast<uint8_t>(~bytes[k]) : bytes[k];
    }
  }
  return planes;
}

std::vector<ElementFormat> element_formats() {
  std::vector<ElementFormat> formats;
  for (const uint8_t width : test::Data{1, 2, 3, 4, 8}) {
    for (const uint32_t distance :
         {1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 32, 33, 63, 64, 65, 255}) {
      if (width != 3) formats.push_back({width, false, Recoding::kFold, {distance}});
      formats.push_back({width, width > 1 && distance % 3 == 0, Recoding::kZigzag, {distance}});
    }
    for (const bool big_endian : {false, true}) {
      if (big_endian && width == 1) continue;
      formats.push_back({width, big_endian});
      if (width % 2 == 0) formats.push_back({width, big_endian, Recoding::kMoveSign});
      for (const Distances distances : {Distances{1, 1},
                                        {1, 1, 1},
                                        {2, 2},
                                        {2, 2, 2},
                                        {1, 3},
                                        {3, 3},
                                        {12, 1},
                                        {3, 300},
                                        {1, 3, 2500},
                                        {4100, 20, 20}}) {
        formats.push_back({width, big_endian, Recoding::kZigzag, distances});
      }
    }
  }
  return formats;
}

// Both directions, with elements and planes against a guard page on the given side.
void check_planes_kernels(size_t count, test::GuardedBuffer::Guard guard) {
  const test::Data noise = test::random_bytes((count + 1) * kMaxElementWidth, count);
  const test::GuardedBuffer element_room(noise.size(), guard);
  const test::GuardedBuffer plane_room(noise.size(), guard);
  const test::GuardedBuffer join_space(noise.size());
  for (const ElementFormat& format : element_formats()) {
    const Bytes original = Bytes(noise).first(count * format.width);
    const test::Data expected = reference_planes(original, format);
    const size_t skipped =
        guard == test::GuardedBuffer::Guard::kAfter ? noise.size() - original.size() : 0;
    const MutableBytes elements = element_room.bytes().subspan(skipped, original.size());
    const MutableBytes all_planes = plane_room.bytes().subspan(skipped, original.size());
    MutablePlanes outputs{};
    PlaneSources inputs{};
    for (size_t k = 0; k < format.width; ++k) {
      outputs[k] = all_planes.data() + k * count;
      inputs[k].others = {outputs[k], count};
    }
    const MutableBytes room = join_space.bytes().last(join_room(format, count));

    test::for_each_target([&] {
      const auto name = [&] {
        return testing::Message() << count << " of width " << +format.width << ", distances "
                                  << testing::PrintToString(format.distances) << ", recoding "
                                  << static_cast<int>(format.recoding) << ", big-endian "
                                  << format.big_endian;
      };
      copy_bytes(original, elements.data());
      std::ranges::fill(all_planes, 0xEE);
      split_planes(elements, format, outputs);
      ASSERT_TRUE(std::ranges::equal(all_planes, expected)) << name();
      std::ranges::fill(elements, 0xEE);
      join_planes(inputs, format, elements, room.data());
      ASSERT_TRUE(std::ranges::equal(elements, original)) << name();
    });
  }
}

TEST(PlanesKernels, MatchTheReferenceAtSmallCounts) {
  for (size_t count = 0; count <= 135 && !HasFailure(); ++count) {
    check_planes_kernels(count, test::GuardedBuffer::Guard::kAfter);
  }
}

TEST(PlanesKernels, CarryTheSumFromRunToRun) {
  for (const size_t count : {511, 513, 4096, 4097, 8269}) {
    check_planes_kernels(count, test::GuardedBuffer::Guard::kAfter);
  }
}

TEST(PlanesKernels, TouchNothingBeforeTheirBuffers) {
  for (const size_t count : {1, 16, 64, 65, 600}) {
    check_planes_kernels(count, test::GuardedBuffer::Guard::kBefore);
  }
}

TEST(PlanesKernels, JoinConstantAndSparsePlanesAsIfSpelledOut) {
  constexpr size_t kCount = 9001;
  const ElementFormat format{4, false, Recoding::kZigzag, {1, 70}};
  const test::Data dense = test::random_bytes(kCount);
  test::Data thinned = dense;
  for (uint8_t& byte : thinned) byte = byte < 40 ? byte : 99;
  test::Data mask(mask_room(kCount));
  test::Data others(kCount);
  const uint8_t* const plane = thinned.data();
  const size_t marked = mark_others({&plane, 1}, kCount, 99, mask.data()).others;
  gather_others(thinned, mask.data(), others.data());
  const test::Data sevens(kCount, 7);
  const test::Data zeros(kCount, 0);

  test::Data expected(4 * kCount);
  join_planes({{{nullptr, dense}, {nullptr, thinned}, {nullptr, sevens}, {nullptr, zeros}}}, format,
              expected, nullptr);
  test::for_each_target([&] {
    test::Data joined(expected.size());
    join_planes(
        {{{nullptr, dense}, {mask.data(), {others.data(), marked}, 99}, {nullptr, {}, 7}, {}}},
        format, joined, nullptr);
    EXPECT_TRUE(joined == expected);
  });
}

// Stretches without marks, with nothing but marks and in between, some longer than a tile.
test::Data patchy_plane(test::Rng& rng, size_t count, uint8_t common) {
  test::Data plane;
  while (plane.size() < count) {
    const size_t sixteenths = std::array{0, 0, 1, 8, 16}[rng.below(5)];
    const size_t end = std::min(count, plane.size() + 1 + rng.below(rng.below(2) == 0 ? 99 : 9999));
    while (plane.size() < end) {
      const size_t difference = rng.below(16) < sixteenths ? 1 + rng.below(255) : 0;
      plane.push_back(static_cast<uint8_t>(common + difference));
    }
  }
  return plane;
}

// The elements of sparse planes must be those of which the reference makes these planes.
void check_sparse_join(test::Rng& rng, const ElementFormat& format, size_t count) {
  test::Data planes;
  std::deque<test::GuardedBuffer> lists;
  PlaneSources sources{};
  for (size_t k = 0; k < format.width; ++k) {
    const uint8_t common = rng.below(8) == 0 ? 1 : 0;
    test::Data plane = k > 2 && k + 1 < format.width ? test::Data(count, common)
                                                     : patchy_plane(rng, count, common);
    planes.insert(planes.end(), plane.begin(), plane.end());
    uint8_t* const mask = lists.emplace_back(mask_room(count)).data();
    const uint8_t* const bytes = plane.data();
    const size_t marked = mark_others({&bytes, 1}, count, common, mask).others;
    std::erase(plane, common);
    sources[k] = marked == 0 ? PlaneSource{nullptr, {}, common}
                             : PlaneSource{mask, lists.emplace_back(plane).bytes(), common};
  }
  const test::GuardedBuffer elements(planes.size());
  test::Data room(join_room(format, count));
  test::for_each_target([&] {
    std::ranges::fill(elements.bytes(), 0xEE);
    join_planes(sources, format, elements.bytes(), room.data());
    ASSERT_TRUE(reference_planes(elements.bytes(), format) == planes)
        << count << " of width " << +format.width << ", distances "
        << testing::PrintToString(format.distances);
  });
}

TEST(PlanesKernels, JoinPlanesThatAreEmptyInSomeTiles) {
  test::Rng rng(5);
  for (const uint8_t width : test::Data{1, 2, 3, 4, 8}) {
    for (const Distances distances : {Distances{1}, {1, 1}, {2}, {2, 2}, {1, 300}, {3}}) {
      for (const size_t count : {1, 63, 64, 129, 1000, 8192, 8193, 30'011}) {
        check_sparse_join(rng, {width, false, Recoding::kZigzag, distances}, count);
      }
    }
  }
}

TEST(PlanesKernels, MagnitudeCostRisesWithEachByteOnEveryTarget) {
  const auto cost_of = [](int value) {
    return magnitude_cost(test::Data(131, static_cast<uint8_t>(value)));
  };
  test::for_each_target([&] {
    EXPECT_EQ(cost_of(0), 0);
    EXPECT_EQ(cost_of(1), 131 * 10);
    for (int value = 1; value < 256; ++value) {
      ASSERT_GE(cost_of(value), cost_of(value - 1));
      ASSERT_EQ(cost_of(value), 131 * magnitude_cost(test::Data(1, static_cast<uint8_t>(value))));
    }
  });
}

void check_transposition(size_t size, size_t count) {
  const test::Data original = test::random_bytes(size * count, size);
  test::Data expected(original.size());
  for (size_t at = 0; at < original.size(); ++at)
    expected[at % size * count + at / size] = original[at];
  const test::GuardedBuffer records(original);
  const test::GuardedBuffer columns(original.size());
  test::for_each_target([&] {
    std::ranges::fill(columns.bytes(), 0xEE);
    split_columns(records.bytes(), size, columns.data(), count);
    ASSERT_TRUE(std::ranges::equal(columns.bytes(), expected)) << count << " of " << size;
    std::ranges::fill(records.bytes(), 0xEE);
    join_columns(columns.data(), count, size, records.bytes());
    ASSERT_TRUE(std::ranges::equal(records.bytes(), original)) << count << " of " << size;
  });
}

TEST(PlanesKernels, TransposeRecordsOfEverySize) {
  for (size_t size = 2; size <= 255; size += size < 70 ? 1 : 37) {
    for (const size_t count : {1, 15, 16, 17, 23, 32, 33, 39, 289})
      check_transposition(size, count);
  }
}

}  // namespace
}  // namespace hufflane::simd
