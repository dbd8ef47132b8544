// Gathering and scattering the bits under a mask: by PEXT and PDEP where those are fast, and by a
// loop over the mask's runs elsewhere.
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

// AMD's processors before Zen 3 have AVX2, but take hundreds of cycles for a PEXT or PDEP.
HWY_INLINE bool has_fast_bit_select() {
#if HWY_TARGET == HWY_AVX2
  return __builtin_cpu_is("intel") != 0 ||
         (__builtin_cpu_is("amd") != 0 && __builtin_cpu_is("amdfam15h") == 0 &&
          __builtin_cpu_is("amdfam17h") == 0);
#else
  return HFL_TARGET_IS_AVX512;
#endif
}

// The bits of `value` under `mask`, packed at the low end.
HWY_INLINE uint64_t extract_bits(uint64_t value, uint64_t mask) {
#if HFL_TARGET_IS_AVX512 || HWY_TARGET == HWY_AVX2
  if (has_fast_bit_select()) return _pext_u64(value, mask);
#endif
  uint64_t packed = 0;
  for (int done = 0; mask != 0;) {
    const int start = std::countr_zero(mask);
    const uint64_t run = mask & ~(mask + (mask & -mask));
    packed |= (value & run) >> start << done;
    done += static_cast<int>(std::bit_width(run)) - start;
    mask ^= run;
  }
  return packed;
}

// The low bits of `packed`, spread over the places of `mask`.
HWY_INLINE uint64_t deposit_bits(uint64_t packed, uint64_t mask) {
#if HFL_TARGET_IS_AVX512 || HWY_TARGET == HWY_AVX2
  if (has_fast_bit_select()) return _pdep_u64(packed, mask);
#endif
  uint64_t value = 0;
  for (int done = 0; mask != 0;) {
    const int start = std::countr_zero(mask);
    const uint64_t run = mask & ~(mask + (mask & -mask));
    value |= (packed >> done << start) & run;
    done += static_cast<int>(std::bit_width(run)) - start;
    mask ^= run;
  }
  return value;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
