// AVX-512 compresses the 64 bytes of a mask word in one instruction. The other vector targets
// shuffle eight bytes at a time, as their mask byte selects from a table.
#include "simd/target/dispatch.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/sparse/gather.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/sparse/mask_words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// Takes up to a word's bytes, and touches none beyond those that it uses.
HWY_INLINE uint8_t* gather_each(const uint8_t* bytes, uint64_t word, uint8_t* others) {
  while (word != 0) *others++ = bytes[take_lowest(word)];
  return others;
}

// Takes a whole word's bytes, and may write as many at `others`.
HWY_INLINE uint8_t* gather_word(const uint8_t* bytes, uint64_t word, uint8_t* others) {
#if HFL_TARGET_IS_SCALAR
  return gather_each(bytes, word, others);
#elif HFL_TARGET_IS_AVX512
  const Vec8 all = hn::LoadU(kTag8, bytes);
  hn::StoreU(compress(all, hn::Mask512<uint8_t>{word}, all), kTag8, others);
  return others + std::popcount(word);
#else
  HWY_UNROLL(4)
  for (size_t at = 0; at < kMaskWordBits; at += 16)
    others = gather_block(bytes + at, word >> at, others);
  return others;
#endif
}

}  // namespace

// `others` never passes the bytes being read, so a word's stores stay within the room.
void gather_kernel(Bytes bytes, const uint8_t* mask, uint8_t* others) {
  const size_t words = bytes.size() / kMaskWordBits;
  for (size_t first = 0; first < words; first += kBatchWords) {
    const uint8_t* const batch = &bytes[first * kMaskWordBits];
    const uint8_t* const marks = mask + sizeof(uint64_t) * first;
    const size_t count = std::min(kBatchWords, words - first);
    uint64_t used = used_words(marks, count);
    if (takes_every_word(used)) {
      HWY_UNROLL(4)
      for (size_t i = 0; i < count; ++i) {
        others = gather_word(batch + i * kMaskWordBits, mask_word(marks, i), others);
      }
      continue;
    }
    while (used != 0) {
      const size_t index = take_lowest(used);
      others = gather_word(batch + index * kMaskWordBits, mask_word(marks, index), others);
    }
  }
  if (const Bytes rest = bytes.subspan(words * kMaskWordBits); !rest.empty()) {
    gather_each(rest.data(), mask_word(mask, words), others);
  }
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(gather_kernel);

void gather_others(Bytes bytes, const uint8_t* mask, uint8_t* others) {
  HFL_DISPATCH(gather_kernel)(bytes, mask, others);
}

}  // namespace hufflane::simd
#endif
