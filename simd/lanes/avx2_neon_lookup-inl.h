// The lookups on either side of the lane steps, for AVX2, 128-bit x86 and NEON: ranks to symbols,
// and symbols to codewords. A table of 256 entries costs half as much as the step itself, so each
// takes the cheapest form that the code and the data allow. All forms give the same result.
#if defined(HUFFLANE_SIMD_LANES_AVX2_NEON_LOOKUP_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_LANES_AVX2_NEON_LOOKUP_INL_H_
#undef HUFFLANE_SIMD_LANES_AVX2_NEON_LOOKUP_INL_H_
#else
#define HUFFLANE_SIMD_LANES_AVX2_NEON_LOOKUP_INL_H_
#endif

#include "simd/ops/shuffle_table-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

// The version that is compiled for tables of `rows` rows. Other sizes would add more code than
// speed.
constexpr size_t compiled_rows(size_t rows) {
  if (rows > 8) return rows > 12 ? kAllRows : 12;
  return HFL_TARGET_IS_NEON ? (rows + 1) / 2 * 2 : rows;
}

// `ranks` is in the order of pack_words.
template <class Lookup>
HWY_INLINE void write_symbols(const Lookup& symbol_of, const uint8_t* ranks, size_t lanes,
                              MutableBytes content) {
  if (lanes == kMinLanes) {
    for (size_t at = 0; at < content.size(); at += kVectorBytes) {
      hn::StoreU(to_lane_order(symbol_of[hn::Load(kTag8, ranks + at)]), kTag8, &content[at]);
    }
    return;
  }
  for (size_t group = 0; group < content.size(); group += kGroupLanes) {
    for (size_t at = 0; at < kMinLanes; at += kVectorBytes) {
      const Vec8 even = symbol_of[hn::Load(kTag8, ranks + group + at)];
      const Vec8 odd = symbol_of[hn::Load(kTag8, ranks + group + kMinLanes + at)];
      uint8_t* const out = &content[group + 2 * at];
      hn::StoreU(hn::InterleaveLower(kTag8, even, odd), kTag8, out);
      hn::StoreU(hn::InterleaveUpper(kTag8, even, odd), kTag8, out + kVectorBytes);
    }
  }
}

template <size_t kRows>
HWY_NOINLINE void symbols_from_table(const DecodeTable& table, const uint8_t* ranks, size_t lanes,
                                     MutableBytes content) {
  write_symbols(ShuffleTable<kRows>(table.symbol.data()), ranks, lanes, content);
}

struct MonotoneSymbols {
  Vec8 first_symbol;

  HWY_INLINE Vec8 operator[](Vec8 rank) const { return rank + first_symbol; }
};

HWY_INLINE size_t highest_byte(const uint8_t* bytes, size_t size) {
  Vec8 highest = hn::Zero(kTag8);
  HWY_UNROLL(4)
  for (size_t at = 0; at < size; at += kVectorBytes) {
    highest = hn::Max(highest, hn::Load(kTag8, bytes + at));
  }
  // Highway reduces words, not bytes.
  const Vec8 on_top = hn::Max(highest, as_bytes(hn::ShiftLeft<8>(as_words(highest))));
  return hn::GetLane(hn::MaxOfLanes(kTag16, hn::ShiftRight<8>(as_words(on_top))));
}

// The number of rows is each index plus one.
template <size_t... kIndex>
constexpr auto symbol_lookups(std::index_sequence<kIndex...> /*indices*/) {
  return std::array{symbols_from_table<compiled_rows(kIndex + 1)>...};
}

// Turns a tile's ranks into its content.
HWY_INLINE void look_up_symbols(const DecodeTable& table, const uint8_t* ranks, size_t lanes,
                                MutableBytes content) {
  static constexpr auto kLookups = symbol_lookups(std::make_index_sequence<kAllRows>());
  // High ranks are the rare ones, so a tile often lacks the table's last rows. Finding that out
  // costs a third of a row. It also shows whether a damaged tile has ranks from the code's gap.
  const bool all_ranks_will_do =
      table.monotone ? table.ranks == table.symbols : table.ranks <= 2 * kRowSize;
  const size_t highest = all_ranks_will_do ? table.ranks - 1 : highest_byte(ranks, content.size());
  if (table.monotone && highest < table.symbols) {
    write_symbols(MonotoneSymbols{hn::Set(kTag8, table.symbol[0])}, ranks, lanes, content);
  } else {
    kLookups[highest / kRowSize](table, ranks, lanes, content);
  }
}

// The codewords of a tile's bytes. With 32 lanes each takes a word, as if it were an even byte
// of 64.
struct alignas(64) CodeTile {
  std::array<uint8_t, 2 * kTileSize> values;
  std::array<uint8_t, 2 * kTileSize> lengths;
};

template <size_t kRows>
HWY_NOINLINE void codewords_from_slots(const EncodeTable& table, Bytes content, CodeTile& tile) {
  const GappedTable<kRows> slot_of(table.place.data(), table.row_set);
  const Vec8 lengths = hn::LoadDup128(kTag8, table.slots.row_length.data());
  const Vec8 offsets = hn::LoadDup128(kTag8, table.slots.row_offset.data());
  for (size_t at = 0; at < content.size(); at += kVectorBytes) {
    const Vec8 slots = slot_of[hn::LoadU(kTag8, &content[at])];
    const Vec8 rows = hn::ShiftRight<4>(slots);
    hn::Store(slots + hn::TableLookupBytes(offsets, rows), kTag8, &tile.values[at]);
    hn::Store(hn::TableLookupBytes(lengths, rows), kTag8, &tile.lengths[at]);
  }
}

// A length is that of the first row of ranks, plus one for each limit that the rank is above.
template <size_t kLimits, class Lookup>
HWY_INLINE void write_codewords(const Lookup& rank_of, const EncodeTable::ByRank& by_rank,
                                Bytes content, CodeTile& tile) {
  HFL_ASSERT(by_rank.limit_count <= kLimits);
  // x86 compares only signed bytes.
  constexpr uint8_t kSign = 0x80;
  const Vec8 first_lengths = hn::LoadDup128(kTag8, by_rank.first_lengths.data());
  const Vec8 rank_bases = hn::LoadDup128(kTag8, by_rank.rank_base.data());
  hn::Vec<decltype(kTagSigned8)> limits[kLimits];
  for (size_t i = 0; i < kLimits; ++i) {
    limits[i] = hn::Set(kTagSigned8, static_cast<int8_t>(by_rank.limits[i] ^ kSign));
  }
  for (size_t at = 0; at < content.size(); at += kVectorBytes) {
    const Vec8 ranks = rank_of[hn::LoadU(kTag8, &content[at])];
    const auto signed_ranks = hn::BitCast(kTagSigned8, ranks ^ hn::Set(kTag8, kSign));
    Vec8 lengths =
        hn::TableLookupBytes(first_lengths, hn::Min(ranks, hn::Set(kTag8, kRowSize - 1)));
    for (size_t i = 0; i < kLimits; ++i) {
      lengths -= hn::BitCast(kTag8, VecFromMask(kTagSigned8, signed_ranks > limits[i]));
    }
    hn::Store(hn::TableLookupBytes(rank_bases, lengths) - ranks, kTag8, &tile.values[at]);
    hn::Store(lengths, kTag8, &tile.lengths[at]);
  }
}

struct MonotoneRanks {
  Vec8 first_symbol;

  HWY_INLINE Vec8 operator[](Vec8 symbol) const { return symbol - first_symbol; }
};

template <size_t kLimits>
HWY_NOINLINE void codewords_from_ranks(const EncodeTable& table, Bytes content, CodeTile& tile) {
  if (table.form == EncodeTable::Form::kMonotone) {
    write_codewords<kLimits>(MonotoneRanks{hn::Set(kTag8, table.first_symbol)}, table.by_rank,
                             content, tile);
  } else {
    write_codewords<kLimits>(ShuffleTable<kAllRows>(table.place.data()), table.by_rank, content,
                             tile);
  }
}

template <size_t... kIndex>
constexpr auto slot_lookups(std::index_sequence<kIndex...> /*indices*/) {
  return std::array{codewords_from_slots<compiled_rows(kIndex + 1)>...};
}

using CodewordLookup = void (*)(const EncodeTable&, Bytes, CodeTile&);

HWY_INLINE CodewordLookup choose_codeword_lookup(const EncodeTable& table) {
  static constexpr auto kSlotLookups = slot_lookups(std::make_index_sequence<kAllRows>());
  if (table.form == EncodeTable::Form::kSlots) {
    return kSlotLookups[rows_to_look_up(table.row_set) - 1];
  }
  // A limit costs two instructions. Most codes have three to six.
  const size_t limits = table.by_rank.limit_count;
  return limits <= 3   ? codewords_from_ranks<3>
         : limits <= 5 ? codewords_from_ranks<5>
         : limits <= 7 ? codewords_from_ranks<7>
                       : codewords_from_ranks<EncodeTable::ByRank::kMaxLimits>;
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
