#include "simd/codes/lookup_tables.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/codes/lookup_tables.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/ops/avx512-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#if HFL_TARGET_IS_AVX2_SSE_NEON
HWY_INLINE void fill_slots(const CodeSets& code, EncodeTable& table) {
  std::array<uint8_t, kMaxCodeLength + 1> offset_of_length{};
  table.row_length = table.row_offset = {};
  int row = 0;
  int free = 1 << code.shortest;
  for (int length = code.shortest; length <= code.longest; ++length, free *= 2) {
    free -= code.counts[length];
    offset_of_length[length] = static_cast<uint8_t>(free - 16 * row);
    for (int left = code.counts[length]; left > 0; left -= 16, ++row) {
      if (row == 16) return;
      table.row_length[row] = static_cast<uint8_t>(length);
      table.row_offset[row] = offset_of_length[length];
    }
  }
  const hn::ScalableTag<uint8_t> d;
  const auto offsets = hn::LoadDup128(d, offset_of_length.data());
  for (size_t at = 0; at < 256; at += hn::Lanes(d)) {
    const auto offset = hn::TableLookupBytes(offsets, hn::Load(d, &table.length[at]));
    hn::Store(hn::Load(d, &table.value[at]) - offset, d, &table.slot[at]);
  }
  table.has_slots = true;
}
#endif

void fill_encode_table(const CodeSets& code, EncodeTable& table) {
  SymbolSet all{};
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
    for (size_t i = 0; i < 4; ++i) all[i] |= code.symbols[length][i];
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
  fill_slots(code, table);
#endif
  for (size_t i = 0; i < 4; ++i) {
    if (all[i] != 0) table.used = 64 * i + std::bit_width(all[i]);
  }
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
  symbols = {};
  uint8_t* next = symbols.data();
  for (int length = code.shortest; length <= code.longest; ++length) {
    for_each_symbol(code.symbols[length], [&](uint8_t symbol) { *next++ = symbol; });
  }
#endif
}

void fill_decode_table(const CodeSets& code, DecodeTable& table) {
  constexpr int kBucketSize = 1 << (16 - kBucketBits);
  list_symbols_by_rank(code, table.symbol);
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
  table.ranks = std::min(rank + free, 256);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(fill_encode_table);
HWY_EXPORT(fill_decode_table);

EncodeTable::EncodeTable(const CodeSets& code) { HFL_DISPATCH(fill_encode_table)(code, *this); }

DecodeTable::DecodeTable(const CodeSets& code) { HFL_DISPATCH(fill_decode_table)(code, *this); }

}  // namespace hufflane::simd
#endif
