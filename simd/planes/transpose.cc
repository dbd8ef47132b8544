// Both directions transpose squares of 16 records by 16 columns. A record's last square overlaps
// the one before. One shorter than 16 bytes is loaded and stored with the front of its successors,
// so the last few records go byte by byte.
#include "simd/planes/transpose.h"

#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/transpose.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

#if HFL_TARGET_IS_SCALAR

template <bool kSplitting>
size_t transpose_squares(const uint8_t* /*from*/, uint8_t* /*to*/, size_t /*size*/,
                         size_t /*count*/, size_t /*pitch*/) {
  return 0;
}

#else

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kSide = 16;

// Loads `from_rows` rows and stores `to_rows` of the transposed square, in rising order.
HWY_INLINE void transpose_square(const uint8_t* from, size_t from_pitch, size_t from_rows,
                                 uint8_t* to, size_t to_pitch, size_t to_rows) {
  const hn::Full128<uint8_t> d;
  hn::Vec<decltype(d)> rows[kSide];
  HWY_UNROLL(16)
  for (size_t i = 0; i < kSide; ++i) {
    rows[i] = hn::LoadU(d, from + std::min(i, from_rows - 1) * from_pitch);
  }
  // Each round alternates the bytes of the front half with those of the back half.
  HWY_UNROLL(4)
  for (size_t ways = kSide; ways > 1; ways /= 2) {
    hn::Vec<decltype(d)> mixed[kSide];
    HWY_UNROLL(8)
    for (size_t i = 0; i < kSide / 2; ++i) {
      mixed[2 * i] = hn::InterleaveLower(d, rows[i], rows[kSide / 2 + i]);
      mixed[2 * i + 1] = hn::InterleaveUpper(d, rows[i], rows[kSide / 2 + i]);
    }
    HWY_UNROLL(16)
    for (size_t i = 0; i < kSide; ++i) rows[i] = mixed[i];
  }
  HWY_UNROLL(16)
  for (size_t i = 0; i < kSide; ++i) {
    if (i < to_rows) hn::StoreU(rows[i], d, to + i * to_pitch);
  }
}

// Returns how many records it took.
template <bool kSplitting>
size_t transpose_squares(const uint8_t* from, uint8_t* to, size_t size, size_t count,
                         size_t pitch) {
  // So many records use up a cache line of each column before the next columns evict it.
  constexpr size_t kBand = 256;
  const size_t columns = std::min(size, kSide);
  const size_t spare = divide_up(kSide - columns, size);
  const size_t taken = (count - std::min(count, spare)) / kSide * kSide;
  for (size_t band = 0; band < taken; band += kBand) {
    for (size_t done = 0; done < size; done += kSide) {
      const size_t column = std::min(done, size - columns);
      for (size_t record = band; record < std::min(band + kBand, taken); record += kSide) {
        const size_t in_records = record * size + column;
        const size_t in_columns = column * pitch + record;
        if constexpr (kSplitting) {
          transpose_square(from + in_records, size, kSide, to + in_columns, pitch, columns);
        } else {
          transpose_square(from + in_columns, pitch, columns, to + in_records, size, kSide);
        }
      }
    }
  }
  return taken;
}

#endif

}  // namespace

void split_columns_kernel(Bytes records, size_t size, uint8_t* columns, size_t pitch) {
  const size_t count = records.size() / size;
  for (size_t i = transpose_squares<true>(records.data(), columns, size, count, pitch); i < count;
       ++i) {
    for (size_t k = 0; k < size; ++k) columns[k * pitch + i] = records[i * size + k];
  }
}

void join_columns_kernel(const uint8_t* columns, size_t pitch, size_t size, MutableBytes records) {
  const size_t count = records.size() / size;
  for (size_t i = transpose_squares<false>(columns, records.data(), size, count, pitch); i < count;
       ++i) {
    for (size_t k = 0; k < size; ++k) records[i * size + k] = columns[k * pitch + i];
  }
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(split_columns_kernel);
HWY_EXPORT(join_columns_kernel);

void split_columns(Bytes records, size_t size, uint8_t* columns, size_t pitch) {
  HFL_ASSERT(records.size() % size == 0 && records.size() / size <= pitch);
  HFL_DISPATCH(split_columns_kernel)(records, size, columns, pitch);
}

void join_columns(const uint8_t* columns, size_t pitch, size_t size, MutableBytes records) {
  HFL_ASSERT(records.size() % size == 0 && records.size() / size <= pitch);
  HFL_DISPATCH(join_columns_kernel)(columns, pitch, size, records);
}

}  // namespace hufflane::simd
#endif
