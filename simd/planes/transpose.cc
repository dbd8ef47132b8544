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

// AVX2 and AVX-512 take two squares at once, one in each half of 32 bytes.
using SquaresTag = hn::CappedTag<uint8_t, 2 * kSide>;
using Row = hn::Vec<SquaresTag>;
constexpr size_t kRecordsAtOnce = hn::MaxLanes(SquaresTag());

// Steps a pointer, and hides that from GCC, which would keep all multiples of `step` in memory.
template <class Byte>
HWY_INLINE Byte* next(Byte*& place, size_t step) {
  Byte* const now = place;
  // As an integer, since the last step may leave the buffer.
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  place = reinterpret_cast<Byte*>(reinterpret_cast<uintptr_t>(place) + step);
  asm("" : "+r"(place));
  return now;
}

template <size_t kUnit>
HWY_INLINE void zip(Row& front, Row& back) {
  const hn::Repartition<hwy::UnsignedFromSize<kUnit>, SquaresTag> units;
  const auto a = hn::BitCast(units, front);
  const auto b = hn::BitCast(units, back);
  front = hn::BitCast(SquaresTag(), hn::InterleaveLower(units, a, b));
  back = hn::BitCast(SquaresTag(), hn::InterleaveUpper(units, a, b));
}

// Transposes kCount rows, which `load` gives in turn. Halves are finished one after the other, so
// that few rows are spilled.
template <size_t kCount, class Load>
HWY_INLINE void transpose_rows(const Load& load, Row* rows) {
  if constexpr (kCount == 1) {
    rows[0] = load();
  } else {
    Row front[kCount / 2];
    Row back[kCount / 2];
    transpose_rows<kCount / 2>(load, front);
    transpose_rows<kCount / 2>(load, back);
    HWY_UNROLL(8)
    for (size_t i = 0; i < kCount / 2; ++i) {
      zip<kCount / 2>(front[i], back[i]);
      rows[2 * i] = front[i];
      rows[2 * i + 1] = back[i];
    }
  }
}

template <class D>
HWY_INLINE hn::Vec<D> load_records(D d, const uint8_t* first, [[maybe_unused]] size_t size) {
  if constexpr (hn::MaxLanes(D()) == kSide) {
    return hn::LoadU(d, first);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, hn::LoadU(half, first + kSide * size), hn::LoadU(half, first));
  }
}

// In rising order, so that each store overwrites what the one before put past its record.
template <class D>
HWY_INLINE void store_records(D d, const hn::Vec<D>* rows, uint8_t* first, size_t size) {
  const hn::Full128<uint8_t> half;
  if constexpr (hn::MaxLanes(D()) == kSide) {
    for (size_t i = 0; i < kSide; ++i) hn::StoreU(rows[i], d, next(first, size));
  } else {
    for (size_t i = 0; i < kSide; ++i) hn::StoreU(hn::LowerHalf(rows[i]), half, next(first, size));
    for (size_t i = 0; i < kSide; ++i)
      hn::StoreU(hn::UpperHalf(hn::Half<D>(), rows[i]), half, next(first, size));
  }
}

HWY_INLINE void split_squares(const uint8_t* records, size_t size, uint8_t* columns, size_t pitch) {
  Row rows[kSide];
  transpose_rows<kSide>(
      [&]() HWY_ATTR { return load_records(SquaresTag(), next(records, size), size); }, rows);
  HWY_UNROLL(16)
  for (size_t i = 0; i < kSide; ++i) {
    if (i < size) hn::StoreU(rows[i], SquaresTag(), next(columns, pitch));
  }
}

HWY_INLINE void join_squares(const uint8_t* columns, size_t pitch, uint8_t* records, size_t size) {
  Row rows[kSide];
  size_t column = 0;
  transpose_rows<kSide>(
      [&]()
          HWY_ATTR { return hn::LoadU(SquaresTag(), next(columns, ++column < size ? pitch : 0)); },
      rows);
  store_records(SquaresTag(), rows, records, size);
}

// Returns how many records it took.
template <bool kSplitting>
size_t transpose_squares(const uint8_t* from, uint8_t* to, size_t size, size_t count,
                         size_t pitch) {
  // So many records use up a cache line of each column before the next columns evict it.
  constexpr size_t kBand = 256;
  const size_t columns = std::min(size, kSide);
  const size_t spare = divide_up(kSide - columns, size);
  const size_t taken = (count - std::min(count, spare)) / kRecordsAtOnce * kRecordsAtOnce;
  for (size_t band = 0; band < taken; band += kBand) {
    for (size_t done = 0; done < size; done += kSide) {
      const size_t column = std::min(done, size - columns);
      for (size_t record = band; record < std::min(band + kBand, taken); record += kRecordsAtOnce) {
        const size_t in_records = record * size + column;
        const size_t in_columns = column * pitch + record;
        if constexpr (kSplitting) {
          split_squares(from + in_records, size, to + in_columns, pitch);
        } else {
          join_squares(from + in_columns, pitch, to + in_records, size);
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
