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
      hn::StoreU(swap_lane_order(symbol_of[hn::Load(kTag8, ranks + at)]), kTag8, &content[at]);
    }
    return;
  }
  for (size_t group = 0; group < content.size(); group += kGroupLanes) {
    for (size_t at = 0; at < kMinLanes; at += kVectorBytes) {
      const auto [even, odd] = symbol_of[BytePair{hn::Load(kTag8, ranks + group + at),
                                                  hn::Load(kTag8, ranks + group + kMinLanes + at)}];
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

// Stands in for either table of a monotone code.
struct Offset {
  Vec8 offset;

  HWY_INLINE Vec8 operator[](Vec8 index) const { return index + offset; }
  HWY_INLINE BytePair operator[](BytePair indices) const {
    return {indices.first + offset, indices.second + offset};
  }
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
    write_symbols(Offset{hn::Set(kTag8, table.symbol[0])}, ranks, lanes, content);
  } else {
    kLookups[highest / kRowSize](table, ranks, lanes, content);
  }
}

// The codewords of a tile's bytes, in the order of pack_words.
struct alignas(64) CodeTile {
  std::array<uint8_t, kTileSize> values;
  std::array<uint8_t, kTileSize> lengths;
};

// `place_of` looks up the symbols, and write(places, at) fills the tile.
template <class Lookup, class Write>
HWY_INLINE void for_each_place(const Lookup& place_of, Bytes content, size_t lanes,
                               const Write& write) {
  if (lanes == kMinLanes) {
    for (size_t at = 0; at < content.size(); at += 2 * kVectorBytes) {
      // An odd last vector is taken twice. Then the tile is not full, and has room for that.
      const size_t next = std::min(at + kVectorBytes, content.size() - kVectorBytes);
      const BytePair places = place_of[BytePair{swap_lane_order(hn::LoadU(kTag8, &content[at])),
                                                swap_lane_order(hn::LoadU(kTag8, &content[next]))}];
      write(places.first, at);
      write(places.second, at + kVectorBytes);
    }
    return;
  }
  for (size_t group = 0; group < content.size(); group += kGroupLanes) {
    for (size_t at = 0; at < kMinLanes; at += kVectorBytes) {
      const uint8_t* const in = &content[group + 2 * at];
      const auto [even, odd] =
          place_of[unzip(hn::LoadU(kTag8, in), hn::LoadU(kTag8, in + kVectorBytes))];
      write(even, group + at);
      write(odd, group + kMinLanes + at);
    }
  }
}

template <size_t kRows>
HWY_NOINLINE void codewords_from_slots(const EncodeTable& table, Bytes content, size_t lanes,
                                       CodeTile& tile) {
  const GappedTable<kRows> slot_of(table.place.data(), table.row_set);
  const Vec8 lengths = hn::LoadDup128(kTag8, table.slots.row_length.data());
  const Vec8 offsets = hn::LoadDup128(kTag8, table.slots.row_offset.data());
  for_each_place(slot_of, content, lanes, [&](Vec8 slots, size_t at) HWY_ATTR {
    const Vec8 rows = hn::ShiftRight<4>(slots);
    hn::Store(slots + hn::TableLookupBytes(offsets, rows), kTag8, &tile.values[at]);
    hn::Store(hn::TableLookupBytes(lengths, rows), kTag8, &tile.lengths[at]);
  });
}

// A length is that of its row of ranks, plus the rise at each of the row's limits that the rank is
// above. The first row can have many lengths, and has a table of its own.
template <size_t kLimits, bool kByOnes, class Lookup>
HWY_INLINE void write_codewords(const Lookup& rank_of, const EncodeTable::ByRank& by_rank,
                                Bytes content, size_t lanes, CodeTile& tile) {
  HFL_ASSERT(by_rank.limit_count <= kLimits);
  const Vec8 first_lengths = hn::LoadDup128(kTag8, by_rank.first_lengths.data());
  const Vec8 row_steps = hn::LoadDup128(kTag8, by_rank.row_steps.data());
  const Vec8 rank_bases = hn::LoadDup128(kTag8, by_rank.rank_base.data());
  Vec8 limits[kLimits];
  Vec8 rises[kLimits];
  for (size_t i = 0; i < kLimits; ++i) {
    limits[i] = hn::LoadDup128(kTag8, by_rank.limits[i].data());
    rises[i] = hn::LoadDup128(kTag8, by_rank.rises[i].data());
  }
  for_each_place(rank_of, content, lanes, [&](Vec8 ranks, size_t at) HWY_ATTR {
    const Vec8 rows = hn::ShiftRight<4>(ranks);
    Vec8 lengths =
        hn::TableLookupBytes(first_lengths, hn::Min(ranks, hn::Set(kTag8, kRowSize - 1))) +
        hn::TableLookupBytes(row_steps, rows);
    // A rank and its row's limits agree in their top bit, so a signed comparison will do.
    for (size_t i = 0; i < kLimits; ++i) {
      const Vec8 above = signed_greater(ranks, hn::TableLookupBytes(limits[i], rows));
      lengths =
          kByOnes ? lengths - above : lengths + (above & hn::TableLookupBytes(rises[i], rows));
    }
    hn::Store(hn::TableLookupBytes(rank_bases, lengths) - ranks, kTag8, &tile.values[at]);
    hn::Store(lengths, kTag8, &tile.lengths[at]);
  });
}

template <size_t kLimits, bool kByOnes = false>
HWY_NOINLINE void codewords_from_ranks(const EncodeTable& table, Bytes content, size_t lanes,
                                       CodeTile& tile) {
  if (table.form == EncodeTable::Form::kMonotone) {
    const Offset rank_of{hn::Set(kTag8, static_cast<uint8_t>(-table.first_symbol))};
    write_codewords<kLimits, kByOnes>(rank_of, table.by_rank, content, lanes, tile);
  } else {
    write_codewords<kLimits, kByOnes>(ShuffleTable<kAllRows>(table.place.data()), table.by_rank,
                                      content, lanes, tile);
  }
}

template <size_t... kIndex>
constexpr auto slot_lookups(std::index_sequence<kIndex...> /*indices*/) {
  return std::array{codewords_from_slots<compiled_rows(kIndex + 1)>...};
}

using CodewordLookup = void (*)(const EncodeTable&, Bytes, size_t lanes, CodeTile&);

HWY_INLINE CodewordLookup choose_codeword_lookup(const EncodeTable& table) {
  static constexpr auto kSlotLookups = slot_lookups(std::make_index_sequence<kAllRows>());
  if (table.form == EncodeTable::Form::kSlots) {
    return kSlotLookups[rows_to_look_up(table.row_set) - 1];
  }
  // A limit costs five instructions, or three if it rises by one. Most rows have one or two.
  const size_t limits = table.by_rank.limit_count;
  if (table.by_rank.rises_by_ones && limits <= 2) {
    return limits <= 1 ? codewords_from_ranks<1, true> : codewords_from_ranks<2, true>;
  }
  return limits <= 1   ? codewords_from_ranks<1>
         : limits <= 2 ? codewords_from_ranks<2>
         : limits <= 3 ? codewords_from_ranks<3>
                       : codewords_from_ranks<EncodeTable::ByRank::kMaxLimits>;
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
