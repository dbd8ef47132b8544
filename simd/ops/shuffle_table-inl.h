// Byte tables for AVX2, 128-bit x86 and NEON. Their cost grows with their size, so each comes in
// sizes from 32 to 256; indices must be below the size.
#if defined(HUFFLANE_SIMD_OPS_SHUFFLE_TABLE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_OPS_SHUFFLE_TABLE_INL_H_
#undef HUFFLANE_SIMD_OPS_SHUFFLE_TABLE_INL_H_
#else
#define HUFFLANE_SIMD_OPS_SHUFFLE_TABLE_INL_H_
#endif

#include "simd/ops/avx2_neon-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

#if HFL_TARGET_IS_NEON

template <size_t kSize>
class ShuffleTable {
 public:
  // `table` holds a multiple of 64 bytes.
  HWY_INLINE explicit ShuffleTable(const uint8_t* table) {
    for (size_t i = 0; i < kQuarters; ++i) quarters_[i] = vld1q_u8_x4(table + 64 * i);
  }

  HWY_INLINE Vec8 operator[](Vec8 index) const {
    if constexpr (kSize == 32) {
      return Vec8(vqtbl2q_u8({{quarters_[0].val[0], quarters_[0].val[1]}}, index.raw));
    }
    uint8x16_t found = vqtbl4q_u8(quarters_[0], index.raw);
    for (size_t i = 1; i < kQuarters; ++i) {
      index -= hn::Set(kTag8, 64);
      found = vorrq_u8(found, vqtbl4q_u8(quarters_[i], index.raw));
    }
    return Vec8(found);
  }

 private:
  static constexpr size_t kQuarters = divide_up(kSize, 64);
  uint8x16x4_t quarters_[kQuarters];
};

#else

// A shuffle looks into 16 entries and gives 0 for a negative index. So each row of 16 holds its
// difference from the row before, and a lookup sums the rows up to its own.
template <size_t kSize>
class ShuffleTable {
 public:
  HWY_INLINE explicit ShuffleTable(const uint8_t* table) {
    for (size_t row = 0; row < rows_.size(); ++row) {
      rows_[row] = hn::LoadDup128(kTag8, table + 16 * row);
      if (row % 8 != 0) rows_[row] ^= hn::LoadDup128(kTag8, table + 16 * (row - 1));
    }
  }

  HWY_INLINE Vec8 operator[](Vec8 index) const {
    if constexpr (kSize <= 128) {
      return sum_rows(0, kSize / 16, index);
    } else {
      const Vec8 within_half = index & hn::Set(kTag8, 0x7F);
      return as_bytes(where_negative(index, as_words(sum_rows(8, 8, within_half)),
                                     as_words(sum_rows(0, 8, within_half))));
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Vec8 sum_rows(size_t first, size_t count, Vec8 index) const {
    Vec8 sum = hn::TableLookupBytesOr0(rows_[first], index);
    for (size_t row = 1; row < count; ++row) {
      index -= sixteen_;
      sum ^= hn::TableLookupBytesOr0(rows_[first + row], index);
    }
    return sum;
  }

  std::array<Vec8, kSize / 16> rows_;
  // Hidden from the compiler, which would spend a register on each multiple.
  Vec8 sixteen_ = in_register(hn::Set(kTag8, 16));
};

#endif

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
