// How gather and expand walk a mask. A branch on whether each word is empty would often be
// mispredicted. So a batch of words is first summed up in one word, which has a bit for each that
// is not.
#if defined(HUFFLANE_SIMD_SPARSE_MASK_WORDS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_SPARSE_MASK_WORDS_INL_H_
#undef HUFFLANE_SIMD_SPARSE_MASK_WORDS_INL_H_
#else
#define HUFFLANE_SIMD_SPARSE_MASK_WORDS_INL_H_
#endif

#include "simd/ops/avx2_neon-inl.h"
#include "simd/ops/avx512-inl.h"
#include "simd/sparse/sparse.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

inline constexpr size_t kBatchWords = 64;
inline constexpr size_t kBatchSize = kBatchWords * kMaskWordBits;

HWY_INLINE uint64_t mask_word(const uint8_t* mask, size_t index) {
  return load_le<uint64_t>(mask + sizeof(uint64_t) * index);
}

HWY_INLINE uint64_t used_words(const uint8_t* mask, size_t words) {
  uint64_t used = 0;
#if !HFL_TARGET_IS_SCALAR && HWY_ARCH_X86
  if (words == kBatchWords) {
    const hn::ScalableTag<uint64_t> d;
    constexpr size_t kStep = hn::MaxLanes(d);
    HWY_UNROLL(16)
    for (size_t i = 0; i < kBatchWords; i += kStep) {
      const auto some = hn::BitCast(d, hn::LoadU(kTag8, mask + sizeof(uint64_t) * i));
      std::array<uint8_t, 8> empty{};
      hn::StoreMaskBits(d, some == hn::Zero(d), empty.data());
      used |= uint64_t{empty[0]} << i;
    }
    return ~used;
  }
#endif
  HWY_UNROLL(4)
  for (size_t i = words; i-- != 0;) used = 2 * used + (mask_word(mask, i) != 0 ? 1 : 0);
  return used;
}

// With AVX-512, finding a word takes as long as moving its bytes. So a batch is taken whole once
// half of it is in use.
HWY_INLINE bool takes_every_word(uint64_t used) {
  return HFL_TARGET_IS_AVX512 && std::popcount(used) >= static_cast<int>(kBatchWords / 2);
}

// Clears the lowest bit, and returns its place.
HWY_INLINE size_t take_lowest(uint64_t& bits) {
  const auto place = static_cast<size_t>(__builtin_ctzll(bits));
  bits &= bits - 1;
  return place;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
