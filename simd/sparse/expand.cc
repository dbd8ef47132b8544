// AVX-512 expands the 64 bytes of a mask word in one instruction. The other vector targets compute
// four byte shuffles from the word's nibbles.
#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/sparse/expand.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/sparse/mask_shuffles-inl.h"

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

// By place and nibble: the marks before that place, or a negative number if it has none itself.
alignas(16) constexpr PlaceTables kMarksBefore = place_tables([](unsigned place, unsigned nibble) {
  return (nibble >> place & 1) != 0 ? std::popcount(nibble % (1 << place)) : 0x80;
});

// The start of a word's bytes, as a register: GCC would work out each quarter's place anew.
HWY_INLINE uint8_t* word_start(uint8_t* bytes, size_t index) {
  bytes += index * kMaskWordBits;
  asm("" : "+r"(bytes));
  return bytes;
}

HWY_INLINE const uint8_t* expand_words(const uint8_t* others, const uint8_t* mask, uint64_t& used,
                                       uint8_t common, uint8_t* out) {
  const size_t first = take_lowest(used);
  const size_t last = kWordsAtOnce > 1 ? take_lowest(used) : first;
  const uint64_t first_word = mask_word(mask, first);
  const uint64_t last_word = mask_word(mask, last);
  const uint8_t* const last_others = others + (kWordsAtOnce > 1 ? std::popcount(first_word) : 0);
  uint8_t* const first_out = word_start(out, first);
  uint8_t* const last_out = word_start(out, last);
  Vec8 sources[4];
  find_sources(kMarksBefore, first_word, last_word, sources);
  HWY_UNROLL(4)
  for (size_t quarter = 0; quarter < 4; ++quarter) {
    const size_t at = quarter * kQuarter;
    const Vec8 packed = load_blocks(others + marks_before(first_word, at),
                                    last_others + marks_before(last_word, at));
    store_blocks(pick_or_keep(packed, sources[quarter], hn::Set(kTag8, common)), first_out + at,
                 last_out + at);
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
