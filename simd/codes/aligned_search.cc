#include "simd/codes/aligned_search.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/codes/aligned_search.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <numeric>

#include "simd/codes/symbol_list.h"
#include "simd/ops/assert.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

namespace {

namespace hn = hwy::HWY_NAMESPACE;

// 16 steps to the octave, from 0 for the largest count; the rarest symbols share the last step.
// The conversion to float is exact and serves only to find the leading bits.
HWY_INLINE void find_sort_keys(const Histogram& counts, std::array<uint8_t, 256>& keys,
                               SymbolSet& present) {
  // Leaves a float's exponent and the first four of its 23 fraction bits.
  constexpr int kStepShift = 23 - 4;
  const hn::ScalableTag<int32_t> d;
  const hn::Rebind<float, decltype(d)> df;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  const auto* const values = reinterpret_cast<const int32_t*>(counts.data());
  auto largest = hn::Zero(d);
  for (size_t at = 0; at < 256; at += hn::Lanes(d))
    largest = hn::Max(largest, hn::LoadU(d, values + at));
  const auto top =
      hn::ShiftRight<kStepShift>(hn::BitCast(d, hn::ConvertTo(df, hn::MaxOfLanes(d, largest))));
  for (size_t word = 0; word < 4; ++word) {
    uint64_t members = 0;
    for (size_t bit = 0; bit < 64; bit += hn::Lanes(d)) {
      const auto count = hn::LoadU(d, values + 64 * word + bit);
      const auto step = hn::ShiftRight<kStepShift>(hn::BitCast(d, hn::ConvertTo(df, count)));
      hn::StoreU(hn::DemoteTo(d8, top - step), d8, &keys[64 * word + bit]);
      std::array<uint8_t, 8> mask{};
      hn::StoreMaskBits(d, count > hn::Zero(d), mask.data());
      // No more is loaded than was stored, or the load would stall.
      members |= load_le(mask.data(), divide_up(hn::MaxLanes(d), 8)) << bit;
    }
    present[word] = members;
  }
}

// A stable counting sort. Rare symbols share few keys, and each would wait for the count before it,
// so four quarters of the list are counted in turn.
HWY_INLINE void sort_by_key(Bytes symbols, const std::array<uint8_t, 256>& keys,
                            SortedSymbols& sorted) {
  constexpr size_t kParts = 4;
  const size_t part_size = symbols.size() / kParts;
  // Places are bytes: only a place that nothing takes can wrap around.
  alignas(64) std::array<std::array<uint8_t, 256>, kParts> places{};
  const auto for_each = [&](auto take) HWY_ATTR {
    for (size_t i = 0; i < part_size; ++i) {
      for (size_t part = 0; part < kParts; ++part) take(part, symbols[part * part_size + i]);
    }
    for (const uint8_t symbol : symbols.subspan(kParts * part_size)) take(kParts - 1, symbol);
  };
  for_each([&](size_t part, uint8_t symbol) { ++places[part][keys[symbol]]; });
  // Running sums, eight keys at a time.
  uint64_t before = 0;
  for (size_t at = 0; at < 256 && before < symbols.size(); at += 8) {
    std::array<uint64_t, kParts> counts;
    uint64_t totals = 0;
    for (size_t part = 0; part < kParts; ++part)
      totals += counts[part] = load_le<uint64_t>(&places[part][at]);
    uint64_t starts = ((totals << 8) + before) * kOnePerByte;
    before += totals * kOnePerByte >> 56;
    for (size_t part = 0; part < kParts; starts += counts[part++])
      store_le(&places[part][at], starts);
  }
  for_each(
      [&](size_t part, uint8_t symbol) { sorted.symbols[places[part][keys[symbol]]++] = symbol; });
}

// Above any real cost, with room to add those of all groups.
constexpr uint32_t kImpossible = uint32_t{1} << 30;

// cost(first)[b - 1] is the least cost of the symbols from `first` on in b buckets. The entries
// before a row stand for no buckets or fewer.
class CostRows {
 public:
  explicit CostRows(uint8_t* scratch) : costs_(reinterpret_cast<uint32_t*>(scratch)) {}
  uint32_t* operator()(int first) const { return costs_ + first * kStride + kMargin; }

  static constexpr ptrdiff_t kMargin = kBuckets / 2;

 private:
  static constexpr ptrdiff_t kStride = kMargin + kBuckets;
  uint32_t* costs_;
};

// Every symbol before `first` is at least as short, and they must fit the code space with it.
HWY_INLINE int shortest_at(int first) {
  return std::max(static_cast<int>(std::bit_width(static_cast<unsigned>(first))), 1);
}

// A longer group would hold no more symbols in no fewer buckets.
HWY_INLINE int longest_at(const SortedSymbols& sorted, int first) {
  const auto others = static_cast<unsigned>(sorted.size - first - 1);
  return std::max(kBucketBits + static_cast<int>(std::bit_width(others)), shortest_at(first));
}

HWY_INLINE uint32_t group_cost(const SortedSymbols& sorted, int first, int length) {
  return (sorted.before[sorted.group_end(first, length)] - sorted.before[first]) * length;
}

}  // namespace

void sort_kernel(const Histogram& counts, bool exact, SortedSymbols& sorted) {
  std::array<uint8_t, 256> keys;
  SymbolSet present;
  find_sort_keys(counts, keys, present);

  SymbolList list;
  const Bytes symbols(list.data(), append_symbols(present, list.data()));
  const auto size = static_cast<int>(symbols.size());
  sort_by_key(symbols, keys, sorted);

  for (int i = 1; exact && i < size; ++i) {
    const uint8_t symbol = sorted.symbols[i];
    int place = i;
    for (; place > 0 && counts[sorted.symbols[place - 1]] < counts[symbol]; --place) {
      sorted.symbols[place] = sorted.symbols[place - 1];
    }
    sorted.symbols[place] = symbol;
  }
  sorted.size = size;
  uint32_t total = 0;
  sorted.before[0] = 0;
  for (int i = 0; i < size; ++i) sorted.before[i + 1] = total += counts[sorted.symbols[i]];
}

CodeShape best_shape_kernel(const SortedSymbols& sorted, uint8_t* scratch) {
  const hn::ScalableTag<uint32_t> d;
  constexpr size_t kVectors = kBuckets / hn::MaxLanes(d);
  const CostRows cost(scratch);
  std::fill(cost(sorted.size) - CostRows::kMargin, cost(sorted.size) - 1, kImpossible);
  std::fill(cost(sorted.size) - 1, cost(sorted.size) + kBuckets, 0);
  for (int first = sorted.size - 1; first >= 0; --first) {
    hn::Vec<decltype(d)> best[kVectors];
    for (auto& costs : best) costs = hn::Set(d, kImpossible);
    for (int length = longest_at(sorted, first); length >= shortest_at(first); --length) {
      const uint32_t* const rest = cost(sorted.group_end(first, length)) - group_buckets(length);
      const auto group = hn::Set(d, group_cost(sorted, first, length));
      for (size_t i = 0; i < kVectors; ++i) {
        best[i] = hn::Min(best[i], group + hn::LoadU(d, rest + i * hn::Lanes(d)));
      }
    }
    std::fill(cost(first) - CostRows::kMargin, cost(first), kImpossible);
    for (size_t i = 0; i < kVectors; ++i) hn::Store(best[i], d, cost(first) + i * hn::Lanes(d));
  }

  CodeShape shape{};
  for (int first = 0, last_bucket = kBuckets - 1; first < sorted.size;) {
    int length = shortest_at(first);
    while (cost(first)[last_bucket] !=
           group_cost(sorted, first, length) +
               cost(sorted.group_end(first, length))[last_bucket - group_buckets(length)]) {
      ++length;
    }
    ++shape[length];
    first = sorted.group_end(first, length);
    last_bucket -= group_buckets(length);
  }
  return shape;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(sort_kernel);
HWY_EXPORT(best_shape_kernel);

void sort_by_count(const Histogram& counts, bool exact, SortedSymbols& sorted) {
  HFL_ASSERT(std::accumulate(counts.begin(), counts.end(), uint64_t{0}) <= kMostSortedTotal);
  HFL_DISPATCH(sort_kernel)(counts, exact, sorted);
}

CodeShape best_aligned_shape(const SortedSymbols& sorted, uint8_t* scratch) {
  HFL_ASSERT(sorted.size >= 2 && reinterpret_cast<uintptr_t>(scratch) % 64 == 0);
  return HFL_DISPATCH(best_shape_kernel)(sorted, scratch);
}

}  // namespace hufflane::simd
#endif
