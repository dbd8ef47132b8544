// Counting without a store for each byte. A lookup turns 64 bytes into one-hot masks for 8 values,
// and carry-save adders sum those in three operations. The cost thus grows with the values in
// question, so the bytes are first sorted into classes of at most 64 values: the frequent ones, and
// the four quarters of the rest.
#if defined(HUFFLANE_SIMD_HISTOGRAM_AVX512_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_HISTOGRAM_AVX512_INL_H_
#undef HUFFLANE_SIMD_HISTOGRAM_AVX512_INL_H_
#else
#define HUFFLANE_SIMD_HISTOGRAM_AVX512_INL_H_
#endif

#include "simd/codes/code_sets.h"
#include "simd/histogram/histogram.h"
#include "simd/ops/assert.h"
#include "simd/ops/avx512-inl.h"
#include "simd/ops/prefetch.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX512

// What count_class takes at most. It keeps the byte counters from overflowing, and a tile with
// its classes in the first-level cache.
inline constexpr size_t kCountTile = 11 << 10;

// Returns the carries of sum + a + b.
HWY_INLINE Vec8 carry_save(Vec8& sum, Vec8 a, Vec8 b) {
  constexpr int kParity = kInputA ^ kInputB ^ kInputC;
  // From a, b and the new sum: where a and b differ, there is a carry if the sum is now 0.
  constexpr int kCarry = (kInputA & kInputB) | ((kInputA ^ kInputB) & ~kInputC);
  // In this order each operation overwrites a dead register.
  sum = ternary<kParity>(sum, a, b);
  return ternary<kCarry>(a, b, sum);
}

// Sums of one-hot bytes, for each of their 8 bits.
class ColumnCounter {
 public:
  HWY_INLINE explicit ColumnCounter(size_t first_value) {
    const Vec8 bit = byte_indices() - hn::Set(kTag8, static_cast<uint8_t>(first_value));
    const Vec8 powers = hn::BitCast(kTag8, hn::Set(hn::Full512<uint64_t>(), kRisingBits));
    one_hot_ = hn::IfThenElseZero(bit < hn::Set(kTag8, 8), powers);
  }

  HWY_INLINE void add_eight(const std::array<Vec8, 8>& values) {
    const Vec8 first = add_four(values[0], values[1], values[2], values[3]);
    const Vec8 second = add_four(values[4], values[5], values[6], values[7]);
    eights_ = pinned(eights_ + count_bit_columns(carry_save(fours_, first, second)));
  }

  // Folds the low weights into ones_, which is a plain counter from then on: at most 56.
  HWY_INLINE void begin_singles() {
    const Vec8 fours = count_bit_columns(fours_);
    const Vec8 twos = count_bit_columns(twos_) + fours + fours;
    ones_ = count_bit_columns(ones_) + twos + twos;
  }

  // At most 8 times.
  HWY_INLINE void add_single(Vec8 values, hn::Mask512<uint8_t> valid) {
    ones_ += count_bit_columns(hn::IfThenElseZero(valid, permute(one_hot_, values)));
  }

  HWY_INLINE void add_to(uint32_t* counts) const {
    // Swaps the two octal digits of each byte's index, so that the 8 counters of a value are
    // neighbours.
    const Vec16 index = as_words(byte_indices());
    const Vec8 transpose = as_bytes((hn::ShiftLeft<3>(index) & hn::Set(kTag16, 0x3838)) |
                                    (hn::ShiftRight<3>(index) & hn::Set(kTag16, 0x0707)));
    const auto sums = hn::SumsOf8(permute(ones_, transpose)) +
                      hn::ShiftLeft<3>(hn::SumsOf8(permute(eights_, transpose)));
    const hn::Full256<uint32_t> d;
    hn::StoreU(hn::LoadU(d, counts) + hn::TruncateTo(d, sums), d, counts);
  }

 private:
  HWY_INLINE Vec8 add_four(Vec8 a, Vec8 b, Vec8 c, Vec8 d) {
    const Vec8 first = carry_save(ones_, permute(one_hot_, a), permute(one_hot_, b));
    const Vec8 second = carry_save(ones_, permute(one_hot_, c), permute(one_hot_, d));
    return pinned(carry_save(twos_, first, second));
  }

  Vec8 one_hot_;
  Vec8 ones_ = hn::Zero(kTag8);
  Vec8 twos_ = hn::Zero(kTag8);
  Vec8 fours_ = hn::Zero(kTag8);
  Vec8 eights_ = hn::Zero(kTag8);
};

// Counts, by their low six bits, 8 values for each counter. The bytes are aligned and padded.
template <class... Counters>
HWY_INLINE void count_values(Bytes bytes, uint32_t* counts, Counters... counters) {
  static_assert(kCountTile / 512 * 8 < 256);
  size_t at = 0;
  for (; at + 512 <= bytes.size(); at += 512) {
    std::array<Vec8, 8> values;
    for (size_t i = 0; i < 8; ++i) values[i] = hn::Load(kTag8, &bytes[at + 64 * i]);
    (counters.add_eight(values), ...);
  }
  (counters.begin_singles(), ...);
  for (; at < bytes.size(); at += 64) {
    const auto valid = hn::FirstN(kTag8, std::min<size_t>(bytes.size() - at, 64));
    (counters.add_single(hn::Load(kTag8, &bytes[at]), valid), ...);
  }
  ((counters.add_to(counts), counts += 8), ...);
}

// Adds to the first `values` counts, rounded up to a multiple of 8.
HWY_NOINLINE void count_class(Bytes bytes, size_t values, uint32_t* counts) {
  HFL_ASSERT(bytes.size() <= kCountTile && values <= 64);
  HFL_ASSERT(reinterpret_cast<uintptr_t>(bytes.data()) % 64 == 0);
  size_t first = 0;
  for (; first + 8 < values; first += 16) {
    count_values(bytes, counts + first, ColumnCounter(first), ColumnCounter(first + 8));
  }
  if (first < values) count_values(bytes, counts + first, ColumnCounter(first));
}

// A class is a growing run of bytes, aligned, with room for a whole vector behind it.
constexpr size_t class_room(size_t tile) { return tile + 64; }

// With less than kCountRoom, only the quarters are counted, in tiles of this size.
inline constexpr size_t kShortCountTile = 4 << 10;
inline constexpr size_t kLeastCountRoom = 4 * class_room(kShortCountTile);

HWY_INLINE void append_where(uint8_t*& end, hn::Mask512<uint8_t> keep, Vec8 bytes) {
  hn::StoreU(compress(bytes, keep, bytes), kTag8, end);
  end += count_set(keep);
}

// Calls visit(vector, valid) over `data`; only the last vector may be partly valid.
template <class Visit>
HWY_INLINE void for_each_vector(Bytes data, const Visit& visit) {
  // Far enough ahead to cover the pauses in which the classes are counted.
  constexpr size_t kPrefetchDistance = kCountTile;
  size_t at = 0;
  for (; at + 64 <= data.size(); at += 64) {
    prefetch_to_l2(&data[at], kPrefetchDistance);
    visit(hn::LoadU(kTag8, &data[at]), hn::Mask512<uint8_t>{~uint64_t{0}});
  }
  if (at < data.size()) {
    const auto valid = hn::FirstN(kTag8, data.size() - at);
    visit(hn::MaskedLoad(valid, kTag8, &data[at]), valid);
  }
}

// `room` is shared out among the four classes.
HWY_NOINLINE void count_by_quarters(Bytes tile, Histogram& counts, MutableBytes room) {
  HFL_ASSERT(tile.size() <= kCountTile && 4 * class_room(tile.size()) <= room.size());
  // Below this, a class's fixed cost exceeds that of counting its bytes one by one.
  constexpr size_t kFewBytes = 48;
  const size_t share = room.size() / 4;
  std::array<uint8_t*, 4> ends = {room.data(), &room[share], &room[2 * share], &room[3 * share]};
  for_each_vector(tile, [&](Vec8 bytes, hn::Mask512<uint8_t> valid) HWY_ATTR {
    const uint64_t bit7 = top_bit_set(bytes).raw;
    const uint64_t bit6 = top_bit_set(bytes + bytes).raw;
    append_where(ends[0], {valid.raw & ~(bit7 | bit6)}, bytes);
    append_where(ends[1], {bit6 & ~bit7}, bytes);
    append_where(ends[2], {bit7 & ~bit6}, bytes);
    append_where(ends[3], {bit7 & bit6}, bytes);
  });
  const std::array<uint8_t*, 4> final_ends = ends;
  for (size_t i = 0; i < 4; ++i) {
    const Bytes quarter(&room[i * share], final_ends[i]);
    if (quarter.size() > kFewBytes) {
      count_class(quarter, 64, &counts[64 * i]);
    } else {
      for (const uint8_t byte : quarter) ++counts[byte];
    }
  }
}

// The values worth counting on their own, numbered from 0.
class FrequentValues {
 public:
  explicit FrequentValues(const Histogram& similar) {
    const hn::Full512<uint32_t> d;
    auto totals = hn::Zero(d);
    for (size_t at = 0; at < 256; at += 16) totals += hn::LoadU(d, &similar[at]);
    const uint32_t total = hn::GetLane(hn::SumOfLanes(d, totals));
    const auto threshold = hn::Set(d, total / (8 * kQuartersCost));
    auto covered = hn::Zero(d);
    for (size_t at = 0; at < 256; at += 16) {
      const auto counts = hn::LoadU(d, &similar[at]);
      covered += hn::IfThenElseZero(counts > threshold, counts);
      set_[at / 64] |= uint64_t{(counts > threshold).raw} << (at % 64);
    }
    for (size_t i = 0; i < 4; ++i) {
      const Vec8 numbers = byte_indices() + hn::Set(kTag8, static_cast<uint8_t>(size_));
      hn::StoreU(expand(hn::Set(kTag8, kRare), {set_[i]}, numbers), kTag8, &number_[64 * i]);
      size_ += std::popcount(set_[i]);
    }
    const uint64_t spared = uint64_t{hn::GetLane(hn::SumOfLanes(d, covered))} * kQuartersCost;
    pays_ = size_ < 64 && spared > uint64_t{total} * (kSplitCost + divide_up(size_, 8));
  }

  [[nodiscard]] bool pays() const { return pays_; }

  void count(Bytes data, Histogram& counts, MutableBytes room) const {
    static_assert(7 * class_room(kCountTile) <= kCountRoom);
    const PermuteTable<256> number_of(number_);
    std::array<uint32_t, 64> by_number{};
    const MutableBytes quarters = room.first(4 * class_room(kCountTile));
    const MutableBytes numbers = room.subspan(quarters.size(), class_room(kCountTile));
    const MutableBytes rare =
        room.subspan(quarters.size() + numbers.size(), class_room(2 * kCountTile));
    uint8_t* rare_end = rare.data();
    for (size_t at = 0; at < data.size(); at += kCountTile) {
      const Bytes tile = data.subspan(at, std::min(kCountTile, data.size() - at));
      uint8_t* next = numbers.data();
      for_each_vector(tile, [&](Vec8 bytes, hn::Mask512<uint8_t> valid) HWY_ATTR {
        const Vec8 number = number_of[bytes];
        hn::Store(number, kTag8, next);
        next += 64;
        append_where(rare_end, {top_bit_set(number).raw & valid.raw}, bytes);
      });
      count_class(numbers.first(tile.size()), size_, by_number.data());
      if (rare_end - rare.data() > static_cast<ptrdiff_t>(kCountTile)) {
        rare_end -= kCountTile;
        count_by_quarters({rare_end, kCountTile}, counts, quarters);
      }
    }
    count_by_quarters({rare.data(), rare_end}, counts, quarters);
    size_t number = 0;
    for_each_symbol(set_, [&](uint8_t value) { counts[value] += by_number[number++]; });
  }

 private:
  // For 64 bytes, in units of the cost of counting 8 values.
  static constexpr uint32_t kQuartersCost = 14;
  static constexpr uint32_t kSplitCost = 4;
  // Has the top bit set, and counts as number 63, which no frequent value gets.
  static constexpr uint8_t kRare = 0xFF;

  SymbolSet set_{};
  size_t size_ = 0;
  std::array<uint8_t, 256> number_;
  bool pays_;
};

HWY_INLINE void count_by_vectors(Bytes data, Histogram& counts, const Histogram* similar,
                                 MutableBytes room) {
  const bool has_full_room = room.size() >= kCountRoom;
  if (similar != nullptr && has_full_room) {
    const FrequentValues frequent(*similar);
    if (frequent.pays()) {
      counts = {};
      return frequent.count(data, counts, room);
    }
  }
  counts = {};
  const size_t tile = has_full_room ? kCountTile : kShortCountTile;
  const MutableBytes quarters = room.first(4 * class_room(tile));
  for (size_t at = 0; at < data.size(); at += tile) {
    count_by_quarters(data.subspan(at, std::min(tile, data.size() - at)), counts, quarters);
  }
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
