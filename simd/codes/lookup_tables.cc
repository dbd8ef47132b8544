#include "simd/codes/lookup_tables.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/codes/lookup_tables.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <numeric>

#include "simd/codes/symbol_list.h"
#include "simd/ops/assert.h"
#include "simd/ops/avx512-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kNotMonotone = -1;

// The first symbol of a monotone code.
HWY_INLINE int monotone_start(const CodeSets& code) {
  const auto lowest = [](const SymbolSet& set) {
    int word = 0;
    while (set[word] == 0) ++word;
    return 64 * word + std::countr_zero(set[word]);
  };
  const auto end_of = [](const SymbolSet& set) {
    int word = 3;
    while (set[word] == 0) --word;
    return 64 * word + static_cast<int>(std::bit_width(set[word]));
  };
  const int start = lowest(code.symbols[code.shortest]);
  int next = start;
  for (int length = code.shortest; length <= code.longest; ++length) {
    if (code.counts[length] == 0) continue;
    const SymbolSet& set = code.symbols[length];
    if (lowest(set) != next || end_of(set) != next + code.counts[length]) return kNotMonotone;
    next += code.counts[length];
  }
  return start;
}

#if HFL_TARGET_IS_AVX2_SSE_NEON
using ByLength = std::array<uint8_t, kMaxCodeLength + 1>;

// Gives each length the difference of its values and its slots. False if the slots do not fit.
HWY_INLINE bool fill_slots(const CodeSets& code, EncodeTable::Slots& slots, ByLength& offsets) {
  slots = {};
  offsets = {};
  size_t row = 0;
  int free = 1 << code.shortest;
  for (int length = code.shortest; length <= code.longest; ++length, free *= 2) {
    free -= code.counts[length];
    offsets[length] = static_cast<uint8_t>(free - kRowSize * row);
    for (int left = code.counts[length]; left > 0; left -= kRowSize, ++row) {
      if (row == slots.row_length.size()) return false;
      slots.row_length[row] = static_cast<uint8_t>(length);
      slots.row_offset[row] = offsets[length];
    }
  }
  return true;
}

HWY_INLINE void fill_by_rank(const CodeSets& code, EncodeTable::ByRank& by_rank) {
  const hn::Full128<uint8_t> d;
  const auto rising = hn::Iota(d, 0);
  const auto from = [&](int first) HWY_ATTR {
    return VecFromMask(d, rising > hn::Set(d, static_cast<uint8_t>(first - 1)));
  };
  const auto last_ranks = hn::ShiftLeft<4>(rising) | hn::Set(d, kRowSize - 1);
  for (auto& limits : by_rank.limits) hn::StoreU(last_ranks, d, limits.data());
  by_rank.rises = {};
  by_rank.rises_by_ones = true;
  by_rank.rank_base = {};
  by_rank.limit_count = 0;
  auto first_lengths = hn::Set(d, static_cast<uint8_t>(code.shortest));
  auto row_steps = hn::Zero(d);
  std::array<uint8_t, kAllRows> limits_in_row{};
  int free = 1 << code.shortest;
  int rank = 0;
  for (int length = code.shortest;; ++length) {
    by_rank.rank_base[length] = static_cast<uint8_t>(rank + free - 1);
    if (length == code.longest) break;
    rank += code.counts[length];
    free = 2 * (free - code.counts[length]);
    if (rank < kRowSize) {
      first_lengths -= from(rank);
      continue;
    }
    row_steps -= from((rank + kRowSize - 1) / kRowSize);
    if (rank % kRowSize == 0) continue;
    const bool is_skipped = code.counts[length] == 0;
    by_rank.rises_by_ones &= !is_skipped;
    if (!is_skipped) ++limits_in_row[rank / kRowSize];
    const size_t limit = limits_in_row[rank / kRowSize] - 1;
    HFL_ASSERT(limit < by_rank.limits.size());
    ++by_rank.rises[limit][rank / kRowSize];
    by_rank.limits[limit][rank / kRowSize] = static_cast<uint8_t>(rank - 1);
    by_rank.limit_count = std::max(by_rank.limit_count, limit + 1);
  }
  hn::StoreU(first_lengths, d, by_rank.first_lengths.data());
  hn::StoreU(row_steps, d, by_rank.row_steps.data());
}

// `value` and `length` of a monotone code, by whole vectors that the next run overwrites.
HWY_INLINE void fill_monotone_codewords(const CodeSets& code, int start, EncodeTable& table) {
  const hn::ScalableTag<uint8_t> d;
  std::array<uint8_t, 256 + hn::MaxLanes(d)> values{};
  std::array<uint8_t, 256 + hn::MaxLanes(d)> lengths{};
  const auto rising = hn::Iota(d, 0);
  int free = 1 << code.shortest;
  for (int length = code.shortest; length <= code.longest; ++length) {
    for (size_t at = 0; at < static_cast<size_t>(code.counts[length]); at += hn::Lanes(d)) {
      hn::StoreU(hn::Set(d, static_cast<uint8_t>(free - 1 - at)) - rising, d, &values[start + at]);
      hn::StoreU(hn::Set(d, static_cast<uint8_t>(length)), d, &lengths[start + at]);
    }
    start += code.counts[length];
    free = 2 * (free - code.counts[length]);
  }
  hn::StoreU(hn::Zero(d), d, &values[start]);
  hn::StoreU(hn::Zero(d), d, &lengths[start]);
  std::memcpy(table.value.data(), values.data(), table.value.size());
  std::memcpy(table.length.data(), lengths.data(), table.length.size());
}

// False if the code is not monotone, or so small that its slots cost no more than the comparisons.
HWY_INLINE bool fill_as_monotone(const CodeSets& code, EncodeTable& table) {
  constexpr int kFewRows = HFL_TARGET_IS_NEON ? 4 : 2;
  const int start = table.row_set >> kFewRows != 0 ? monotone_start(code) : kNotMonotone;
  if (start == kNotMonotone) return false;
  table.form = EncodeTable::Form::kMonotone;
  table.first_symbol = static_cast<uint8_t>(start);
  fill_by_rank(code, table.by_rank);
  fill_monotone_codewords(code, start, table);
  return true;
}

// Needs `value` and `length`.
HWY_INLINE void fill_places(const CodeSets& code, EncodeTable& table) {
  ByLength offsets;
  const bool has_slots = fill_slots(code, table.slots, offsets);
  table.form = has_slots ? EncodeTable::Form::kSlots : EncodeTable::Form::kRanks;
  if (!has_slots) fill_by_rank(code, table.by_rank);
  const hn::ScalableTag<uint8_t> d;
  const auto bases = hn::LoadDup128(d, has_slots ? offsets.data() : table.by_rank.rank_base.data());
  for (size_t at = 0; at < 256; at += hn::Lanes(d)) {
    const auto base = hn::TableLookupBytes(bases, hn::Load(d, &table.length[at]));
    const auto value = hn::Load(d, &table.value[at]);
    hn::Store(has_slots ? value - base : base - value, d, &table.place[at]);
  }
}
#endif

HWY_INLINE uint32_t rows_with_symbols(const CodeSets& code) {
  SymbolSet all{};
  for (int length = code.shortest; length <= code.longest; ++length) {
    for (size_t i = 0; i < 4; ++i) all[i] |= code.symbols[length][i];
  }
  uint32_t rows = 0;
  for (size_t row = 0; row < kAllRows; ++row) {
    rows |= (static_cast<uint16_t>(all[row / 4] >> kRowSize * (row % 4)) != 0 ? 1U : 0U) << row;
  }
  return rows;
}

void fill_encode_table(const CodeSets& code, EncodeTable& table) {
  table.row_set = rows_with_symbols(code);
#if HFL_TARGET_IS_AVX2_SSE_NEON
  if (fill_as_monotone(code, table)) return;
#endif
  int free = 1 << code.shortest;
#if HFL_TARGET_IS_AVX512
  std::array<Vec8, 4> values;
  values.fill(hn::Zero(kTag8));
  std::array<Vec8, 4> lengths = values;
  const Vec8 rising = byte_indices();
#else
  table.value = {};
  table.length = {};
#endif
  for (int length = code.shortest; length <= code.longest; ++length) {
    int value = free - 1;
#if HFL_TARGET_IS_AVX512
    for (size_t i = 0; i < 4; ++i) {
      const hn::Mask512<uint8_t> members{code.symbols[length][i]};
      values[i] = expand(values[i], members, hn::Set(kTag8, static_cast<uint8_t>(value)) - rising);
      lengths[i] = IfThenElse(members, hn::Set(kTag8, static_cast<uint8_t>(length)), lengths[i]);
      value -= std::popcount(members.raw);
    }
#else
    for_each_symbol(code.symbols[length], [&](uint8_t symbol) {
      table.value[symbol] = static_cast<uint8_t>(value--);
      table.length[symbol] = static_cast<uint8_t>(length);
    });
#endif
    free = 2 * (value + 1);
  }
#if HFL_TARGET_IS_AVX512
  for (size_t i = 0; i < 4; ++i) {
    hn::Store(values[i], kTag8, &table.value[64 * i]);
    hn::Store(lengths[i], kTag8, &table.length[64 * i]);
  }
#elif HFL_TARGET_IS_AVX2_SSE_NEON
  fill_places(code, table);
#endif
}

HWY_INLINE void list_symbols_by_rank(const CodeSets& code, std::array<uint8_t, 256>& symbols) {
#if HFL_TARGET_IS_AVX512
  // Each store leaves zeros behind its symbols.
  std::array<uint8_t, 256 + 64> list{};
  uint8_t* next = list.data();
  for (int length = code.shortest; length <= code.longest; ++length) {
    for (size_t i = 0; i < 4; ++i) {
      const hn::Mask512<uint8_t> members{code.symbols[length][i]};
      const Vec8 values = byte_indices() + hn::Set(kTag8, static_cast<uint8_t>(64 * i));
      hn::StoreU(compress(hn::Zero(kTag8), members, values), kTag8, next);
      next += std::popcount(members.raw);
    }
  }
  std::memcpy(symbols.data(), list.data(), symbols.size());
#else
  SymbolList list{};
  uint8_t* next = list.data();
  for (int length = code.shortest; length <= code.longest; ++length) {
    next = append_symbols(code.symbols[length], next);
  }
  store_le(next, uint64_t{0});
  std::memcpy(symbols.data(), list.data(), symbols.size());
#endif
}

void fill_decode_table(const CodeSets& code, DecodeTable& table) {
  constexpr int kBucketSize = 1 << (16 - kBucketBits);
  // Only the kernels with slow lookups ask.
  const int start = HFL_TARGET_IS_AVX2_SSE_NEON ? monotone_start(code) : kNotMonotone;
  table.monotone = start != kNotMonotone;
  if (!table.monotone) list_symbols_by_rank(code, table.symbol);
  std::array<uint8_t, kBuckets> bucket_length;
  bucket_length.fill(static_cast<uint8_t>(code.shortest));
  table.rank_base = {};
  table.limit_count = 0;
  int free = 1 << code.shortest;
  int rank = 0;
  for (int length = code.shortest;; ++length) {
    table.rank_base[length] = static_cast<uint8_t>(rank + free - 1);
    if (length == code.longest) break;
    rank += code.counts[length];
    free -= code.counts[length];
    // Windows below this hold a longer code.
    const int limit = free << (16 - length);
    if (table.limit_count == 0 && limit % kBucketSize == 0) {
      const auto longer = static_cast<uint8_t>(limit / kBucketSize);
      for (uint8_t i = 0; i < kBuckets; ++i) {
        bucket_length[i] = static_cast<uint8_t>(bucket_length[i] + (i < longer ? 1 : 0));
      }
    } else {
      table.limits[table.limit_count++] = static_cast<uint16_t>(limit);
    }
    free *= 2;
  }
  table.bucket_length = bucket_length;
  table.symbols = rank + code.counts[code.longest];
  table.ranks = std::min(rank + free, 256);
  if (table.monotone) {
    std::iota(table.symbol.begin(), table.symbol.end(), static_cast<uint8_t>(start));
    std::fill(table.symbol.begin() + table.symbols, table.symbol.end(), 0);
  }
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(fill_encode_table);
HWY_EXPORT(fill_decode_table);

EncodeTable::EncodeTable(const CodeSets& code) {
  HFL_ASSERT(is_legal(code));
  HFL_DISPATCH(fill_encode_table)(code, *this);
}

DecodeTable::DecodeTable(const CodeSets& code) {
  HFL_ASSERT(is_legal(code));
  HFL_DISPATCH(fill_decode_table)(code, *this);
}

}  // namespace hufflane::simd
#endif
