// Byte shuffles that are computed from the nibbles of a mask word, for the targets that have no
// instruction to expand. Each quarter of a word gives one shuffle.
#if defined(HUFFLANE_SIMD_SPARSE_MASK_SHUFFLES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_SPARSE_MASK_SHUFFLES_INL_H_
#undef HUFFLANE_SIMD_SPARSE_MASK_SHUFFLES_INL_H_
#else
#define HUFFLANE_SIMD_SPARSE_MASK_SHUFFLES_INL_H_
#endif

#include "simd/sparse/mask_words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

inline constexpr size_t kQuarter = 16;
// Each block of a vector serves one word.
inline constexpr size_t kWordsAtOnce = kVectorBytes / kQuarter;

// By a byte's place within its nibble of the mask, and by that nibble.
using PlaceTables = std::array<std::array<uint8_t, 16>, 4>;

template <class Entry>
constexpr PlaceTables place_tables(const Entry& entry) {
  PlaceTables tables{};
  for (unsigned place = 0; place < tables.size(); ++place) {
    for (unsigned nibble = 0; nibble < 16; ++nibble) {
      tables[place][nibble] = static_cast<uint8_t>(entry(place, nibble));
    }
  }
  return tables;
}

// For each quarter of the words: what `tables` say of each byte, plus the marks of the earlier
// nibbles of its quarter.
HWY_INLINE void find_sources(const PlaceTables& tables, uint64_t first_word,
                             [[maybe_unused]] uint64_t last_word, Vec8 (&sources)[4]) {
  const hn::ScalableTag<uint64_t> d64;
#if HWY_TARGET == HWY_AVX2
  const auto in_block = [](const uint64_t& word) HWY_ATTR {
    return hn::Vec128<uint64_t>{hn::LoadU(hn::Full64<uint64_t>(), &word).raw};
  };
  const Vec8 words =
      hn::BitCast(kTag8, hn::Combine(d64, in_block(last_word), in_block(first_word)));
#else
  const Vec8 words = hn::BitCast(kTag8, hn::Set(d64, first_word));
#endif
  const hn::ScalableTag<uint32_t> quarters;
  const Vec8 nibbles =
      hn::InterleaveLower(kTag8, words, as_bytes(hn::ShiftRight<4>(as_words(words)))) &
      hn::Set(kTag8, 15);
  const Vec8 marks =
      hn::TableLookupBytes(repeated(0x0302020102010100, 0x0403030203020201), nibbles);
  // The product adds each nibble's marks to the later nibbles of its quarter. The factor is hidden
  // from GCC, which would make five instructions of it.
  const auto factor = in_register(hn::Set(quarters, 0x01010100));
  const Vec8 before = hn::BitCast(kTag8, hn::BitCast(quarters, marks) * factor);
  const auto at_place = [&](size_t place) HWY_ATTR {
    return hn::TableLookupBytes(hn::LoadDup128(kTag8, tables[place].data()), nibbles) + before;
  };
  const Vec8 places[4] = {at_place(0), at_place(1), at_place(2), at_place(3)};
  const Vec8 halves[4] = {hn::InterleaveLower(kTag8, places[0], places[2]),
                          hn::InterleaveLower(kTag8, places[1], places[3]),
                          hn::InterleaveUpper(kTag8, places[0], places[2]),
                          hn::InterleaveUpper(kTag8, places[1], places[3])};
  for (size_t i = 0; i < 4; i += 2) {
    sources[i] = hn::InterleaveLower(kTag8, halves[i], halves[i + 1]);
    sources[i + 1] = hn::InterleaveUpper(kTag8, halves[i], halves[i + 1]);
  }
}

HWY_INLINE size_t marks_before(uint64_t word, size_t bit) {
  if (bit == 32) return std::popcount(static_cast<uint32_t>(word));
  return bit == 0 ? 0 : std::popcount(word << (kMaskWordBits - bit));
}

// The reverse of load_blocks.
HWY_INLINE void store_blocks(Vec8 bytes, uint8_t* low, [[maybe_unused]] uint8_t* high) {
  const hn::Full128<uint8_t> block;
#if HWY_TARGET == HWY_AVX2
  hn::StoreU(hn::LowerHalf(block, bytes), block, low);
  hn::StoreU(hn::UpperHalf(block, bytes), block, high);
#else
  hn::StoreU(bytes, block, low);
#endif
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
