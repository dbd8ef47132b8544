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

HWY_INLINE void mark_planes(Planes planes, size_t size, uint8_t common, uint8_t* mask) {
  const size_t words = size / kMaskWordBits;
  HWY_UNROLL(4)
  for (size_t i = 0; i < words; ++i) {
    prefetch_to_l1(planes[0] + i * kMaskWordBits, kStreamLead);
    store_le(mask + sizeof(uint64_t) * i, mark_word(planes, i * kMaskWordBits, common));
  }
  if (const size_t rest = size % kMaskWordBits; rest != 0) {
    store_le(mask + sizeof(uint64_t) * words, mark_each(planes, size - rest, rest, common));
  }
}

// Counts the set bits of a mask, or with kChanges those that differ from the bit before.
template <bool kChanges>
HWY_INLINE size_t count_bits(const uint8_t* mask, size_t words) {
  const auto in_word = [&](size_t index) HWY_ATTR {
    const uint64_t word = mask_word(mask, index);
    if constexpr (!kChanges) return std::popcount(word);
    return std::popcount(word ^ (word << 1 | (index != 0 ? mask_word(mask, index - 1) >> 63 : 0)));
  };
  if (words == 0) return 0;
  size_t count = in_word(0);
  size_t done = 1;
#if !HFL_TARGET_IS_SCALAR
  const hn::ScalableTag<uint64_t> d;
  const auto load = [&](size_t index) HWY_ATTR {
    return hn::BitCast(d, hn::LoadU(kTag8, mask + sizeof(uint64_t) * index));
  };
  // The counts of this many vectors are added as bytes.
  constexpr size_t kVectors = 4;
  auto sums = hn::Zero(d);
  while (done + kVectors * hn::MaxLanes(d) <= words) {
    Vec8 counts = hn::Zero(kTag8);
    for (size_t i = 0; i < kVectors; ++i, done += hn::MaxLanes(d)) {
      auto bits = load(done);
      if constexpr (kChanges) bits ^= hn::ShiftLeft<1>(bits) | hn::ShiftRight<63>(load(done - 1));
      counts += hn::PopulationCount(hn::BitCast(kTag8, bits));
    }
    sums += hn::SumsOf8(counts);
  }
  count += hn::GetLane(hn::SumOfLanes(d, sums));
#endif
  for (; done < words; ++done) count += in_word(done);
  return count;
}

}  // namespace

size_t count_others_kernel(const uint8_t* mask, size_t size) {
  return count_bits<false>(mask, divide_up(size, kMaskWordBits));
}

MaskCounts mark_kernel(Planes planes, size_t size, uint8_t common, uint8_t* mask) {
  if (planes.size() == 1) {
    // The usual case gets a loop of its own.
    mark_planes(std::array{planes[0]}, size, common, mask);
  } else {
    mark_planes(planes, size, common, mask);
  }
  return {count_others_kernel(mask, size), count_bits<true>(mask, divide_up(size, kMaskWordBits))};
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
