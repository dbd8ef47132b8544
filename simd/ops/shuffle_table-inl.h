// Byte tables for AVX2, 128-bit x86 and NEON. Their cost grows with their rows of 16 entries, so
// the number of rows is a template parameter, and the callers choose the fewest that will do.
#if defined(HUFFLANE_SIMD_OPS_SHUFFLE_TABLE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_OPS_SHUFFLE_TABLE_INL_H_
#undef HUFFLANE_SIMD_OPS_SHUFFLE_TABLE_INL_H_
#else
#define HUFFLANE_SIMD_OPS_SHUFFLE_TABLE_INL_H_
#endif

#include "simd/ops/assert.h"
#include "simd/ops/avx2_neon-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

#if HFL_TARGET_IS_NEON

// The first kRows rows of `table`, which holds a multiple of 64 bytes. One TBL takes four rows.
template <size_t kRows>
class ShuffleTable {
 public:
  HWY_INLINE explicit ShuffleTable(const uint8_t* table) {
    for (size_t i = 0; i < kQuarters; ++i) quarters_[i] = vld1q_u8_x4(table + 64 * i);
  }

  HWY_INLINE Vec8 operator[](Vec8 index) const {
    uint8x16_t found = in_quarter(0, index);
    for (size_t i = 1; i < kQuarters; ++i) {
      index -= hn::Set(kTag8, 64);
      found = vorrq_u8(found, in_quarter(i, index));
    }
    return Vec8(found);
  }

  HWY_INLINE BytePair operator[](BytePair indices) const {
    return {(*this)[indices.first], (*this)[indices.second]};
  }

 private:
  static constexpr size_t kQuarters = divide_up(kRows, 4);

  // 0 for an index past the quarter. TBL is slower with more registers.
  [[nodiscard]] HWY_INLINE uint8x16_t in_quarter(size_t i, Vec8 index) const {
    const uint8x16x4_t& rows = quarters_[i];
    if (kRows - 4 * i <= 2) return vqtbl2q_u8({{rows.val[0], rows.val[1]}}, index.raw);
    return vqtbl4q_u8(rows, index.raw);
  }

  uint8x16x4_t quarters_[kQuarters];
};

// Leaving out a row saves nothing here, unless it is at the end.
HWY_INLINE size_t rows_to_look_up(uint32_t row_set) { return std::bit_width(row_set); }

template <size_t kRows>
struct GappedTable : ShuffleTable<kRows> {
  HWY_INLINE GappedTable(const uint8_t* table, uint32_t /*row_set*/) : ShuffleTable<kRows>(table) {}
};

#else

// The first kRows rows of `table`. A shuffle looks into one row and gives 0 for a negative index.
// So each row holds its difference from the row before, and a lookup sums the rows up to its own:
// three instructions a row. The sign tells only 8 rows apart, so each half has a sum of its own.
template <size_t kRows>
class ShuffleTable {
 public:
  HWY_INLINE explicit ShuffleTable(const uint8_t* table) {
    for (size_t row = 0; row < kRows; ++row) {
      rows_[row] = hn::LoadDup128(kTag8, table + kRowSize * row);
      if (row % kHalf != 0) rows_[row] ^= hn::LoadDup128(kTag8, table + kRowSize * (row - 1));
    }
  }

  HWY_INLINE Vec8 operator[](Vec8 index) const {
    Sums sums = begin(index);
    HWY_UNROLL(8)
    for (size_t row = 1; row < kLowerRows; ++row) add_row(row, sums);
    return finish(index, sums);
  }

  // Rows that are not in registers are loaded once for both.
  HWY_INLINE BytePair operator[](BytePair indices) const {
    Sums first = begin(indices.first);
    Sums second = begin(indices.second);
    HWY_UNROLL(8)
    for (size_t row = 1; row < kLowerRows; ++row) {
      add_row(row, first);
      add_row(row, second);
    }
    return {finish(indices.first, first), finish(indices.second, second)};
  }

 private:
  static constexpr size_t kHalf = kAllRows / 2;
  static constexpr size_t kLowerRows = std::min(kRows, kHalf);

  struct Sums {
    Vec8 rest;
    Vec8 lower;
    Vec8 upper;
  };

  [[nodiscard]] HWY_INLINE Sums begin(Vec8 index) const {
    const Vec8 rest = kRows > kHalf ? index & hn::Set(kTag8, 0x7F) : index;
    return {rest, hn::TableLookupBytesOr0(rows_[0], rest),
            hn::TableLookupBytesOr0(rows_[kHalf % kRows], rest)};
  }

  HWY_INLINE void add_row(size_t row, Sums& sums) const {
    // Pinned, or GCC computes all the indices first and spills them.
    sums.rest = in_register(sums.rest - row_size_);
    sums.lower = in_register(sums.lower ^ hn::TableLookupBytesOr0(rows_[row], sums.rest));
    if (kHalf + row < kRows) {
      sums.upper = in_register(sums.upper ^ hn::TableLookupBytesOr0(rows_[kHalf + row], sums.rest));
    }
  }

  static HWY_INLINE Vec8 finish(Vec8 index, const Sums& sums) {
    if constexpr (kRows <= kHalf) return sums.lower;
    return as_bytes(where_negative(index, as_words(sums.upper), as_words(sums.lower)));
  }

  std::array<Vec8, kRows> rows_;
  // Hidden from the compiler, which would spend a register on each multiple.
  Vec8 row_size_ = in_register(hn::Set(kTag8, kRowSize));
};

// The least kRows of a GappedTable for these rows. Row 0 is always kept: it needs no subtraction.
HWY_INLINE size_t rows_to_look_up(uint32_t row_set) {
  return row_set >> kAllRows / 2 != 0 ? std::bit_width(row_set) : std::popcount(row_set | 1);
}

// For indices that all lie in `row_set`. Within the lower half, it steps over the other rows.
template <size_t kRows, bool kLowerHalf = (kRows <= kAllRows / 2)>
struct GappedTable : ShuffleTable<kRows> {
  HWY_INLINE GappedTable(const uint8_t* table, uint32_t /*row_set*/) : ShuffleTable<kRows>(table) {}
};

template <size_t kRows>
class GappedTable<kRows, true> {
 public:
  HWY_INLINE GappedTable(const uint8_t* table, uint32_t row_set) {
    HFL_ASSERT(rows_to_look_up(row_set) <= kRows);
    rows_[0] = hn::LoadDup128(kTag8, table);
    size_t previous = 0;
    row_set &= ~1U;
    for (size_t i = 1; i < kRows; ++i, row_set &= row_set - 1) {
      // A row to spare repeats the last, which makes its difference 0.
      const size_t row = row_set != 0 ? std::countr_zero(row_set) : previous;
      starts_[i] = hn::Set(kTag8, static_cast<uint8_t>(kRowSize * row));
      rows_[i] = hn::LoadDup128(kTag8, table + kRowSize * row) ^
                 hn::LoadDup128(kTag8, table + kRowSize * previous);
      previous = row;
    }
  }

  HWY_INLINE BytePair operator[](BytePair indices) const {
    Vec8 first = hn::TableLookupBytesOr0(rows_[0], indices.first);
    Vec8 second = hn::TableLookupBytesOr0(rows_[0], indices.second);
    for (size_t i = 1; i < kRows; ++i) {
      first ^= hn::TableLookupBytesOr0(rows_[i], indices.first - starts_[i]);
      second ^= hn::TableLookupBytesOr0(rows_[i], indices.second - starts_[i]);
    }
    return {first, second};
  }

 private:
  std::array<Vec8, kRows> rows_;
  std::array<Vec8, kRows> starts_;
};

#endif

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
