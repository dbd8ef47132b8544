// Makes masks, and counts their bits.
#include "simd/target/dispatch.h"

#include "simd/ops/assert.h"
#include "simd/ops/prefetch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/sparse/mark.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/sparse/mask_words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

using Planes = std::span<const uint8_t* const>;

HWY_INLINE uint64_t mark_each(Planes planes, size_t at, size_t size, uint8_t common) {
  uint64_t word = 0;
  for (const uint8_t* plane : planes) {
    for (size_t i = 0; i < size; ++i) word |= uint64_t{plane[at + i] != common} << i;
  }
  return word;
}

HWY_INLINE uint64_t mark_word(Planes planes, size_t at, uint8_t common) {
#if HFL_TARGET_IS_SCALAR
  return mark_each(planes, at, kMaskWordBits, common);
#elif HFL_TARGET_IS_AVX512
  Vec8 differences = hn::Zero(kTag8);
  for (const uint8_t* plane : planes) {
    differences = differences | (hn::LoadU(kTag8, plane + at) ^ hn::Set(kTag8, common));
  }
  return _mm512_test_epi8_mask(differences.raw, differences.raw);
#else
  constexpr size_t kVectors = kMaskWordBits / kVectorBytes;
  const auto is_common = [&](const uint8_t* plane, size_t i) HWY_ATTR {
    return VecFromMask(kTag8,
                       hn::LoadU(kTag8, plane + at + i * kVectorBytes) == hn::Set(kTag8, common));
  };
  Vec8 all[kVectors];
  for (size_t i = 0; i < kVectors; ++i) all[i] = is_common(planes[0], i);
  for (const uint8_t* plane : planes.subspan(1)) {
    for (size_t i = 0; i < kVectors; ++i) all[i] &= is_common(plane, i);
  }
  return ~sign_bits_of_word(all);
#endif
}

HWY_INLINE MaskCounts mark_planes(Planes planes, size_t size, uint8_t common, uint8_t* mask) {
  MaskCounts counts;
  uint64_t bit_before = 0;
  const auto add = [&](size_t index, uint64_t word) HWY_ATTR {
    store_le(mask + sizeof word * index, word);
    counts.others += std::popcount(word);
    counts.changes += std::popcount(word ^ (2 * word + bit_before));
    bit_before = word >> 63;
  };
  const size_t words = size / kMaskWordBits;
  HWY_UNROLL(4)
  for (size_t i = 0; i < words; ++i) {
    prefetch_to_l1(planes[0] + i * kMaskWordBits, kStreamLead);
    add(i, mark_word(planes, i * kMaskWordBits, common));
  }
  if (const size_t rest = size % kMaskWordBits; rest != 0) {
    add(words, mark_each(planes, size - rest, rest, common));
  }
  return counts;
}

}  // namespace

MaskCounts mark_kernel(Planes planes, size_t size, uint8_t common, uint8_t* mask) {
  // One plane is the usual case, and gets a loop of its own.
  const std::array<const uint8_t*, 1> first = {planes[0]};
  return planes.size() == 1 ? mark_planes(first, size, common, mask)
                            : mark_planes(planes, size, common, mask);
}

size_t count_others_kernel(const uint8_t* mask, size_t size) {
  size_t others = 0;
  const size_t words = divide_up(size, kMaskWordBits);
  size_t done = 0;
#if HFL_TARGET_IS_AVX2_SSE_NEON
  // So many counts of a byte's bits fit a byte.
  constexpr size_t kVectors = 8;
  constexpr size_t kStep = kVectors * kVectorBytes / sizeof(uint64_t);
  const hn::ScalableTag<uint64_t> d64;
  auto sums = hn::Zero(d64);
  for (; done + kStep <= words; done += kStep) {
    Vec8 counts = hn::Zero(kTag8);
    for (size_t i = 0; i < kVectors; ++i) {
      counts += hn::PopulationCount(hn::LoadU(kTag8, mask + 8 * done + i * kVectorBytes));
    }
    sums += hn::SumsOf8(counts);
  }
  others = hn::GetLane(hn::SumOfLanes(d64, sums));
#endif
  for (; done < words; ++done) others += std::popcount(mask_word(mask, done));
  return others;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(mark_kernel);
HWY_EXPORT(count_others_kernel);

MaskCounts mark_others(std::span<const uint8_t* const> planes, size_t size, uint8_t common,
                       uint8_t* mask) {
  HFL_ASSERT(!planes.empty());
  return HFL_DISPATCH(mark_kernel)(planes, size, common, mask);
}

size_t count_others(const uint8_t* mask, size_t size) {
  return HFL_DISPATCH(count_others_kernel)(mask, size);
}

}  // namespace hufflane::simd
#endif
