#include "simd/planes/planes.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

// All planes, one after another, worked out byte by byte.
test::Data reference_planes(Bytes elements, ElementFormat format) {
  const size_t width = format.width;
  const size_t count = elements.size() / width;
  test::Data planes(elements.size());
  for (size_t i = 0; i < count; ++i) {
    uint64_t value = load_le(&elements[i * width], width);
    if (format.distance != 0 && i >= format.distance) {
      value -= load_le(&elements[(i - format.distance) * width], width);
    }
    std::array<uint8_t, kMaxElementWidth> bytes{};
    store_le(bytes.data(), value, width);
    const uint8_t top = bytes[width - 1];
    if (format.move_sign) {
      bytes[width - 1] = static_cast<uint8_t>(top << 1 | bytes[width - 2] >> 7);
      bytes[width - 2] = static_cast<uint8_t>(bytes[width - 2] << 1 | top >> 7);
    }
    for (size_t k = 0; k < width; ++k) {
      const bool inverted = format.distance != 0 && top >= 0x80 && k + 1 < width;
      planes[k * count + i] = inverted ? static_cast<uint8_t>(~bytes[k]) : bytes[k];
    }
  }
  return planes;
}

std::vector<ElementFormat> element_formats() {
  std::vector<ElementFormat> formats;
  for (uint8_t width = 1; width <= 8; width *= 2) {
    if (width > 1) formats.push_back({.width = width, .move_sign = true});
    for (const uint8_t distance :
         test::Data{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 32, 33, 63, 64, 65, 255}) {
      formats.push_back({.width = width, .distance = distance});
    }
  }
  return formats;
}

// Both directions, with elements and planes against a guard page on the given side.
void check_planes_kernels(size_t count, test::GuardedBuffer::Guard guard) {
  const test::Data noise = test::random_bytes((count + 1) * kMaxElementWidth, count);
  const test::GuardedBuffer element_room(noise.size(), guard);
  const test::GuardedBuffer plane_room(noise.size(), guard);
  for (const ElementFormat format : element_formats()) {
    const Bytes original = Bytes(noise).first(count * format.width);
    const test::Data expected = reference_planes(original, format);
    const size_t skipped =
        guard == test::GuardedBuffer::Guard::kAfter ? noise.size() - original.size() : 0;
    const MutableBytes elements = element_room.bytes().subspan(skipped, original.size());
    const MutableBytes all_planes = plane_room.bytes().subspan(skipped, original.size());
    MutablePlanes outputs{};
    Planes inputs{};
    for (size_t k = 0; k < format.width; ++k)
      inputs[k] = outputs[k] = all_planes.data() + k * count;

    test::for_each_target([&] {
      const auto name = [&] {
        return testing::Message() << count << " of width " << +format.width << ", distance "
                                  << +format.distance << ", sign move " << format.move_sign;
      };
      copy_bytes(original, elements.data());
      std::ranges::fill(all_planes, 0xEE);
      split_planes(elements, format, outputs);
      ASSERT_TRUE(std::ranges::equal(all_planes, expected)) << name();
      std::ranges::fill(elements, 0xEE);
      join_planes(inputs, format, elements);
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

}  // namespace
}  // namespace hufflane::simd
