// Gathering and scattering the bits under a mask. Only the AVX-512 target uses PEXT and PDEP: on
// the AVX2 processors Zen 1 and 2 they are slower than these loops over the mask's runs.
#if defined(HUFFLANE_SIMD_OPS_BIT_SELECT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_OPS_BIT_SELECT_INL_H_
#undef HUFFLANE_SIMD_OPS_BIT_SELECT_INL_H_
#else
#define HUFFLANE_SIMD_OPS_BIT_SELECT_INL_H_
#endif

#include <hwy/highway.h>

#include <bit>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

// The bits of `value` under `mask`, packed at the low end.
HWY_INLINE uint64_t extract_bits(uint64_t value, uint64_t mask) {
#if HFL_TARGET_IS_AVX512
  return _pext_u64(value, mask);
#else
  uint64_t packed = 0;
  for (int done = 0; mask != 0;) {
    const int start = std::countr_zero(mask);
    const uint64_t run = mask & ~(mask + (mask & -mask));
    packed |= (value & run) >> start << done;
    done += static_cast<int>(std::bit_width(run)) - start;
    mask ^= run;
  }
  return packed;
#endif
}

// The low bits of `packed`, spread over the places of `mask`.
HWY_INLINE uint64_t deposit_bits(uint64_t packed, uint64_t mask) {
#if HFL_TARGET_IS_AVX512
  return _pdep_u64(packed, mask);
#else
  uint64_t value = 0;
  for (int done = 0; mask != 0;) {
    const int start = std::countr_zero(mask);
    const uint64_t run = mask & ~(mask + (mask & -mask));
    value |= (packed >> done << start) & run;
    done += static_cast<int>(std::bit_width(run)) - start;
    mask ^= run;
  }
  return value;
#endif
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
