#include "simd/sparse/sparse.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

// Stretches of mask words that are empty, thin, dense and full.
test::Data patchy_bytes(size_t size, uint8_t common, size_t stretch) {
  test::Data bytes = test::random_bytes(size, size);
  const test::Data chances = test::random_bytes(size, size + 1);
  for (size_t i = 0; i < size; ++i) {
    constexpr std::array<int, 5> kLimits = {0, 8, 128, 250, 256};
    if (bytes[i] == common) ++bytes[i];
    if (chances[i] >= kLimits[(i / stretch + size) % kLimits.size()]) bytes[i] = common;
  }
  return bytes;
}

struct SparseForm {
  SparseForm(const test::Data& bytes, uint8_t common) : mask(mask_room(bytes.size())) {
    for (size_t i = 0; i < bytes.size(); ++i) {
      changes += (bytes[i] != common) != (i != 0 && bytes[i - 1] != common) ? 1 : 0;
      if (bytes[i] == common) continue;
      mask[i / 8] |= static_cast<uint8_t>(1 << i % 8);
      others.push_back(bytes[i]);
    }
    // The zeros that fill the last word count too.
    if (bytes.size() % kMaskWordBits != 0 && bytes.back() != common) ++changes;
  }

  test::Data mask;
  test::Data others;
  size_t changes = 0;
};

void check_sparse_kernels(size_t size, uint8_t common, size_t stretch = 150) {
  const test::Data original = patchy_bytes(size, common, stretch);
  const SparseForm expected(original, common);
  const test::GuardedBuffer bytes(size);
  const test::GuardedBuffer mask(mask_room(size));
  const test::GuardedBuffer others(expected.others);
  test::for_each_target([&] {
    copy_bytes(original, bytes.data());
    const uint8_t* const plane = bytes.data();
    ASSERT_EQ(mark_others({&plane, 1}, size, common, mask.data()),
              (MaskCounts{expected.others.size(), expected.changes}));
    ASSERT_TRUE(std::ranges::equal(mask.bytes(), expected.mask));
    ASSERT_EQ(count_others(mask.data(), size), expected.others.size());
    gather_others(bytes.bytes(), mask.data(), bytes.data());
    ASSERT_TRUE(std::ranges::equal(bytes.bytes().first(expected.others.size()), expected.others));

    std::ranges::fill(bytes.bytes(), 0xEE);
    SparseBytes sparse{mask.data(), others.bytes(), common};
    const size_t front = size / 2 / kMaskWordBits * kMaskWordBits;
    expand_front(sparse, bytes.bytes().first(front));
    expand_front(sparse, bytes.bytes().subspan(front));
    ASSERT_TRUE(std::ranges::equal(bytes.bytes(), original));
    ASSERT_TRUE(sparse.others.empty());
  });
}

TEST(SparseKernels, MatchTheReferenceAtEverySize) {
  for (size_t size = 1; size <= 20000 && !HasFailure(); size += size < 400 ? 1 : 997) {
    SCOPED_TRACE(size);
    check_sparse_kernels(size, static_cast<uint8_t>(size % 3 * 100));
  }
}

TEST(SparseKernels, MatchTheReferenceWhereWholeBatchesOfWordsAreAlike) {
  for (size_t size = 40000; size < 40005 && !HasFailure(); ++size) {
    SCOPED_TRACE(size);
    check_sparse_kernels(size, 7, 7000);
  }
}

TEST(SparseKernels, MarkWhatIsOtherInAnyPlaneAndCountTheChanges) {
  test::Data first(200);
  test::Data second(200);
  first[3] = first[63] = second[64] = second[3] = second[130] = 1;
  const std::array<const uint8_t*, 2> planes = {first.data(), second.data()};
  test::for_each_target([&] {
    test::Data mask(mask_room(200));
    EXPECT_EQ(mark_others(planes, 200, 0, mask.data()), (MaskCounts{4, 6}));
    EXPECT_EQ(mask[8], 1);
  });
}

}  // namespace
}  // namespace hufflane::simd
