// Spells out bytes that change only where a mask is set, and otherwise hold their value.
#if defined(HUFFLANE_SIMD_SPARSE_HOLD_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_SPARSE_HOLD_INL_H_
#undef HUFFLANE_SIMD_SPARSE_HOLD_INL_H_
#else
#define HUFFLANE_SIMD_SPARSE_HOLD_INL_H_
#endif

#include "simd/sparse/mask_shuffles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

// expand_held may read this many bytes from the last value on.
inline constexpr size_t kHeldReach = kQuarter;

alignas(16) inline constexpr PlaceTables kMarksUpTo = place_tables([](unsigned place,
                                                                      unsigned nibble) {
  return std::popcount(nibble % (2 << place));
});

// Byte i of `out` becomes values[n], where n is the number of marks up to and including bit i.
HWY_INLINE void expand_held(const uint8_t* mask, const uint8_t* values, MutableBytes out) {
  // A quarter can take 17 values, and a shuffle has 16. So its first mark moves the load instead.
  constexpr uint64_t kLaterMarks = 0xFFFEFFFEFFFEFFFE;
  const size_t words = out.size() / kMaskWordBits / kWordsAtOnce * kWordsAtOnce;
  for (size_t index = 0; index < words; index += kWordsAtOnce) {
    const uint64_t first = mask_word(mask, index);
    const uint64_t last = mask_word(mask, index + kWordsAtOnce - 1);
    const uint8_t* const last_values = values + (kWordsAtOnce > 1 ? std::popcount(first) : 0);
    Vec8 sources[4];
    find_sources(kMarksUpTo, first & kLaterMarks, last & kLaterMarks, sources);
    HWY_UNROLL(4)
    for (size_t quarter = 0; quarter < 4; ++quarter) {
      const size_t at = quarter * kQuarter;
      const Vec8 near = load_blocks(values + marks_before(first, at + 1),
                                    last_values + marks_before(last, at + 1));
      uint8_t* const to = out.data() + index * kMaskWordBits + at;
      store_blocks(hn::TableLookupBytes(near, sources[quarter]), to,
                   to + (kWordsAtOnce - 1) * kMaskWordBits);
    }
    values = last_values + std::popcount(last);
  }
  for (size_t at = words * kMaskWordBits; at < out.size(); ++at) {
    values += mask[at / 8] >> at % 8 & 1;
    out[at] = *values;
  }
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
