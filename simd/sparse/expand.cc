// AVX-512 expands the 64 bytes of a mask word in one instruction. The other vector targets compute
// four byte shuffles from the word's nibbles.
#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/sparse/expand.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/sparse/mask_words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// Takes up to a word's bytes, and touches none beyond those that it uses.
HWY_INLINE const uint8_t* expand_each(const uint8_t* others, uint64_t word, uint8_t common,
                                      uint8_t* out, size_t size) {
  std::memset(out, common, size);
  while (word != 0) out[take_lowest(word)] = *others++;
  return others;
}

HWY_INLINE void fill_word(uint8_t common, uint8_t* out) {
#if HFL_TARGET_IS_SCALAR
  std::memset(out, common, kMaskWordBits);
#else
  for (size_t at = 0; at < kMaskWordBits; at += hn::Lanes(kTag8)) {
    hn::StoreU(hn::Set(kTag8, common), kTag8, out + at);
  }
#endif
}

// expand_words takes the lowest kWordsAtOnce of a batch's `used` words. For each, it may read a
// whole word's bytes at `others`.

#if HFL_TARGET_IS_SCALAR

constexpr size_t kWordsAtOnce = 1;

HWY_INLINE const uint8_t* expand_words(const uint8_t* others, const uint8_t* mask, uint64_t& used,
                                       uint8_t common, uint8_t* out) {
  const size_t index = take_lowest(used);
  return expand_each(others, mask_word(mask, index), common, out + index * kMaskWordBits,
                     kMaskWordBits);
}

#elif HFL_TARGET_IS_AVX512

constexpr size_t kWordsAtOnce = 1;

HWY_INLINE const uint8_t* expand_word(const uint8_t* others, uint64_t word, uint8_t common,
                                      uint8_t* out) {
  // Loaded apart: expanding straight from memory is slower.
  const Vec8 packed = pinned(hn::LoadU(kTag8, others));
  hn::StoreU(expand(hn::Set(kTag8, common), hn::Mask512<uint8_t>{word}, packed), kTag8, out);
  return others + std::popcount(word);
}

HWY_INLINE const uint8_t* expand_words(const uint8_t* others, const uint8_t* mask, uint64_t& used,
                                       uint8_t common, uint8_t* out) {
  const size_t index = take_lowest(used);
  return expand_word(others, mask_word(mask, index), common, out + index * kMaskWordBits);
}

#else

constexpr size_t kQuarter = 16;
// Each block of a vector serves one word.
constexpr size_t kWordsAtOnce = kVectorBytes / kQuarter;

// By place and nibble: the marks before that place, or a negative number if it has none itself.
alignas(16) constexpr auto kMarksBefore = [] {
  std::array<std::array<uint8_t, 16>, 4> tables{};
  for (unsigned place = 0; place < tables.size(); ++place) {
    for (unsigned nibble = 0; nibble < 16; ++nibble) {
      const int before = std::popcount(nibble % (1 << place));
      tables[place][nibble] = static_cast<uint8_t>((nibble >> place & 1) != 0 ? before : 0x80);
    }
  }
  return tables;
}();

// For each quarter of a word: where its marked bytes are among its own others.
HWY_INLINE void find_sources(Vec8 words, Vec8 (&sources)[4]) {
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
    return hn::TableLookupBytes(hn::LoadDup128(kTag8, kMarksBefore[place].data()), nibbles) +
           before;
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

// The start of a word's bytes, as a register: GCC would work out each quarter's place anew.
HWY_INLINE uint8_t* word_start(uint8_t* bytes, size_t index) {
  bytes += index * kMaskWordBits;
  asm("" : "+r"(bytes));
  return bytes;
}

HWY_INLINE size_t marks_before_quarter(uint64_t word, size_t quarter) {
  if (quarter == 2) return std::popcount(static_cast<uint32_t>(word));
  return quarter == 0 ? 0 : std::popcount(word << (kMaskWordBits - kQuarter * quarter));
}

HWY_INLINE const uint8_t* expand_words(const uint8_t* others, const uint8_t* mask, uint64_t& used,
                                       uint8_t common, uint8_t* out) {
  const hn::Full128<uint8_t> block;
  const size_t first = take_lowest(used);
  const size_t last = kWordsAtOnce > 1 ? take_lowest(used) : first;
  const uint64_t first_word = mask_word(mask, first);
  const uint64_t last_word = mask_word(mask, last);
  const uint8_t* const last_others = others + (kWordsAtOnce > 1 ? std::popcount(first_word) : 0);
  const hn::ScalableTag<uint64_t> d64;
  uint8_t* const first_out = word_start(out, first);
#if HWY_TARGET == HWY_AVX2
  uint8_t* const last_out = word_start(out, last);
  const auto in_block = [](const uint64_t& word) HWY_ATTR {
    return hn::Vec128<uint64_t>{hn::LoadU(hn::Full64<uint64_t>(), &word).raw};
  };
  const auto words = hn::Combine(d64, in_block(last_word), in_block(first_word));
#else
  const auto words = hn::Set(d64, first_word);
#endif
  Vec8 sources[4];
  find_sources(hn::BitCast(kTag8, words), sources);
  HWY_UNROLL(4)
  for (size_t quarter = 0; quarter < 4; ++quarter) {
    const Vec8 packed = load_blocks(others + marks_before_quarter(first_word, quarter),
                                    last_others + marks_before_quarter(last_word, quarter));
    const Vec8 dealt = pick_or_keep(packed, sources[quarter], hn::Set(kTag8, common));
#if HWY_TARGET == HWY_AVX2
    hn::StoreU(hn::LowerHalf(block, dealt), block, first_out + quarter * kQuarter);
    hn::StoreU(hn::UpperHalf(block, dealt), block, last_out + quarter * kQuarter);
#else
    hn::StoreU(dealt, block, first_out + quarter * kQuarter);
#endif
  }
  return last_others + std::popcount(last_word);
}

#endif

HWY_INLINE const uint8_t* expand_batch(const uint8_t* others, const uint8_t* end,
                                       const uint8_t* mask, size_t words, uint8_t common,
                                       uint8_t* out) {
  uint64_t used = used_words(mask, words);
#if HFL_TARGET_IS_AVX512
  if (takes_every_word(used) && end - others >= ptrdiff_t{kBatchSize}) {
    HWY_UNROLL(4)
    for (size_t i = 0; i < words; ++i) {
      others = expand_word(others, mask_word(mask, i), common, out + i * kMaskWordBits);
    }
    return others;
  }
#endif
  const uint64_t all = ~uint64_t{0} >> (kBatchWords - words);
  // An empty word makes up an odd number.
  if (std::popcount(used) % kWordsAtOnce != 0) used = (used | (used + 1)) & all;
  // With so few words in use, filling all is quicker than finding the others.
  constexpr int kFewWords = 24;
  if (std::popcount(used) < kFewWords) {
    HWY_UNROLL(4)
    for (size_t i = 0; i < words; ++i) fill_word(common, out + i * kMaskWordBits);
  } else {
    for (uint64_t empty = all & ~used; empty != 0;) {
      fill_word(common, out + take_lowest(empty) * kMaskWordBits);
    }
  }
  for (size_t left = std::popcount(used) / kWordsAtOnce; left != 0; --left) {
    if (end - others < ptrdiff_t{kWordsAtOnce * kMaskWordBits}) break;
    others = expand_words(others, mask, used, common, out);
  }
  while (used != 0) {
    const size_t index = take_lowest(used);
    others = expand_each(others, mask_word(mask, index), common, out + index * kMaskWordBits,
                         kMaskWordBits);
  }
  return others;
}

}  // namespace

void expand_kernel(SparseBytes& sparse, MutableBytes out) {
  const uint8_t* const mask = sparse.mask;
  const uint8_t* others = sparse.others.data();
  const uint8_t* const end = others + sparse.others.size();
  const uint8_t common = sparse.common;
  const size_t words = out.size() / kMaskWordBits;
  for (size_t first = 0; first < words; first += kBatchWords) {
    others =
        expand_batch(others, end, mask + sizeof(uint64_t) * first,
                     std::min(kBatchWords, words - first), common, &out[first * kMaskWordBits]);
  }
  if (const MutableBytes rest = out.subspan(words * kMaskWordBits); !rest.empty()) {
    others = expand_each(others, mask_word(mask, words), common, rest.data(), rest.size());
  }
  HFL_ASSERT(others <= end);
  sparse.mask += sizeof(uint64_t) * words;
  sparse.others = {others, end};
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(expand_kernel);

void expand_front(SparseBytes& sparse, MutableBytes out) {
  HFL_DISPATCH(expand_kernel)(sparse, out);
}

}  // namespace hufflane::simd
#endif
