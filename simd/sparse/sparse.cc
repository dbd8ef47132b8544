// AVX-512 compresses or expands the 64 bytes of a mask word in one instruction. The other vector
// targets use byte shuffles, mostly of eight bytes at a time and selected by their mask byte.
#include "simd/sparse/sparse.h"

#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/sparse/octet_shuffles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/sparse/sparse.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/ops/avx2_neon-inl.h"
#include "simd/ops/avx512-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

constexpr uint64_t kFullWord = ~uint64_t{0};

HWY_INLINE uint64_t mask_word(const uint8_t* mask, size_t at) {
  return load_le<uint64_t>(mask + at / 8);
}

// These three take up to a word's bytes, and touch none beyond those that they use.

HWY_INLINE uint64_t mark_each(std::span<const uint8_t* const> planes, size_t at, size_t size,
                              uint8_t common) {
  uint64_t word = 0;
  for (const uint8_t* plane : planes) {
    for (size_t i = 0; i < size; ++i) word |= uint64_t{plane[at + i] != common} << i;
  }
  return word;
}

HWY_INLINE uint8_t* gather_each(const uint8_t* bytes, uint64_t word, uint8_t* others) {
  for (; word != 0; word &= word - 1) *others++ = bytes[std::countr_zero(word)];
  return others;
}

HWY_INLINE const uint8_t* expand_each(const uint8_t* others, uint64_t word, uint8_t common,
                                      uint8_t* out, size_t size) {
  std::memset(out, common, size);
  for (; word != 0; word &= word - 1) out[std::countr_zero(word)] = *others++;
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

// These three take a whole word's bytes, and may touch as many at `others`.

#if HFL_TARGET_IS_SCALAR

HWY_INLINE uint64_t mark_word(std::span<const uint8_t* const> planes, size_t at, uint8_t common) {
  return mark_each(planes, at, kMaskWordBits, common);
}

HWY_INLINE uint8_t* gather_word(const uint8_t* bytes, uint64_t word, uint8_t* others) {
  return gather_each(bytes, word, others);
}

HWY_INLINE const uint8_t* expand_word(const uint8_t* others, uint64_t word, uint8_t common,
                                      uint8_t* out) {
  return expand_each(others, word, common, out, kMaskWordBits);
}

#elif HFL_TARGET_IS_AVX512

HWY_INLINE uint64_t mark_word(std::span<const uint8_t* const> planes, size_t at, uint8_t common) {
  Vec8 differences = hn::Zero(kTag8);
  for (const uint8_t* plane : planes) {
    differences = differences | (hn::LoadU(kTag8, plane + at) ^ hn::Set(kTag8, common));
  }
  return _mm512_test_epi8_mask(differences.raw, differences.raw);
}

HWY_INLINE uint8_t* gather_word(const uint8_t* bytes, uint64_t word, uint8_t* others) {
  const Vec8 all = hn::LoadU(kTag8, bytes);
  hn::StoreU(compress(all, hn::Mask512<uint8_t>{word}, all), kTag8, others);
  return others + std::popcount(word);
}

HWY_INLINE const uint8_t* expand_word(const uint8_t* others, uint64_t word, uint8_t common,
                                      uint8_t* out) {
  // Loaded apart: expanding straight from memory is slower.
  const Vec8 packed = pinned(hn::LoadU(kTag8, others));
  hn::StoreU(expand(hn::Set(kTag8, common), hn::Mask512<uint8_t>{word}, packed), kTag8, out);
  return others + std::popcount(word);
}

#else

HWY_INLINE uint64_t mark_word(std::span<const uint8_t* const> planes, size_t at, uint8_t common) {
  constexpr size_t kVectors = kMaskWordBits / kVectorBytes;
  const Vec8 commons = hn::Set(kTag8, common);
  Vec8 differences[kVectors];
  for (size_t i = 0; i < kVectors; ++i) {
    differences[i] = hn::LoadU(kTag8, planes[0] + at + i * kVectorBytes) ^ commons;
  }
  for (const uint8_t* plane : planes.subspan(1)) {
    for (size_t i = 0; i < kVectors; ++i) {
      differences[i] = differences[i] | (hn::LoadU(kTag8, plane + at + i * kVectorBytes) ^ commons);
    }
  }
  uint64_t equal = 0;
  for (size_t i = 0; i < kVectors; ++i) {
    const Vec8 is_common = VecFromMask(kTag8, differences[i] == hn::Zero(kTag8));
    equal |= uint64_t{sign_bits(is_common)} << (i * kVectorBytes);
  }
  return ~equal;
}

HWY_INLINE uint8_t* gather_word(const uint8_t* bytes, uint64_t word, uint8_t* others) {
  const hn::Full64<uint8_t> octet;
  HWY_UNROLL(8)
  for (size_t at = 0; at < kMaskWordBits; at += 8) {
    const size_t bits = word >> at & 0xFF;
    const auto shuffle = hn::LoadU(octet, kWordShuffles.compress_bytes[bits].data());
    hn::StoreU(hn::TableLookupBytes(hn::LoadU(octet, bytes + at), shuffle), octet, others);
    others += words_in(bits);
  }
  return others;
}

#if HWY_TARGET == HWY_AVX2

// Four table lookups would cost more than summing the mask's bits within each 16 bytes.
HWY_INLINE const uint8_t* expand_word(const uint8_t* others, uint64_t word, uint8_t common,
                                      uint8_t* out) {
  const Vec8 own_byte{
      _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303)};
  const Vec8 own_bit = repeated(0x8040201008040201, 0x8040201008040201);
  HWY_UNROLL(2)
  for (size_t at = 0; at < kMaskWordBits; at += kVectorBytes) {
    const auto bits = static_cast<uint32_t>(word >> at);
    const Vec8 spread =
        hn::TableLookupBytes(Vec8{_mm256_set1_epi32(static_cast<int>(bits))}, own_byte);
    const Vec8 marked = VecFromMask(kTag8, (spread & own_bit) == own_bit);
    // Minus the number of marks up to each place, so its complement is a marked byte's index.
    Vec8 sums = marked + hn::ShiftLeftBytes<1>(kTag8, marked);
    sums += hn::ShiftLeftBytes<2>(kTag8, sums);
    sums += hn::ShiftLeftBytes<4>(kTag8, sums);
    sums += hn::ShiftLeftBytes<8>(kTag8, sums);
    const Vec8 packed = load_blocks(others, others + std::popcount(bits & 0xFFFF));
    const Vec8 dealt = hn::TableLookupBytesOr0(packed, hn::Not(sums));
    hn::StoreU(as_bytes(where_negative(marked, as_words(dealt), as_words(hn::Set(kTag8, common)))),
               kTag8, out + at);
    others += std::popcount(bits);
  }
  return others;
}

#else

// A shuffle can only clear the unmarked bytes, so it works on differences from the common value.
HWY_INLINE const uint8_t* expand_word(const uint8_t* others, uint64_t word, uint8_t common,
                                      uint8_t* out) {
  const hn::Full64<uint8_t> octet;
  const auto commons = hn::Set(octet, common);
  HWY_UNROLL(8)
  for (size_t at = 0; at < kMaskWordBits; at += 8) {
    const size_t bits = word >> at & 0xFF;
    const auto shuffle = hn::LoadU(octet, kExpandOctet[bits].data());
    const auto differences = hn::LoadU(octet, others) ^ commons;
    hn::StoreU(hn::TableLookupBytesOr0(differences, shuffle) ^ commons, octet, out + at);
    others += words_in(bits);
  }
  return others;
}

#endif
#endif

// Where a word has no more marks than this, moving that many bytes beats shuffling all 64.
constexpr int kFewMarks = HFL_TARGET_IS_AVX512 ? 0 : 4;

// The places of the first marks of a word that has some. The last one repeats if they run out.
HWY_INLINE std::array<size_t, kFewMarks> first_marks(uint64_t word) {
  const uint64_t last = uint64_t{1} << (63 - std::countl_zero(word));
  std::array<size_t, kFewMarks> places;
  for (size_t& place : places) {
    place = std::countr_zero(word | last);
    word &= word - 1;
  }
  return places;
}

HWY_INLINE uint8_t* gather_marked(const uint8_t* bytes, uint64_t word, uint8_t* others) {
  const int marks = std::popcount(word);
  if (marks <= kFewMarks) {
    // The extra stores would overwrite what is still to be read, so all loads come first.
    uint32_t few = 0;
    const auto places = first_marks(word);
    for (size_t i = 0; i != places.size(); ++i) few |= uint32_t{bytes[places[i]]} << (8 * i);
    store_le(others, few);
  } else if (word == kFullWord) {
    std::array<uint8_t, kMaskWordBits> all;
    std::memcpy(all.data(), bytes, all.size());
    std::memcpy(others, all.data(), all.size());
  } else {
    gather_word(bytes, word, others);
  }
  return others + marks;
}

HWY_INLINE const uint8_t* expand_marked(const uint8_t* others, uint64_t word, uint8_t common,
                                        uint8_t* out) {
  const int marks = std::popcount(word);
  if (marks <= kFewMarks) {
    fill_word(common, out);
    // Backward, so that the right byte is the last to reach a repeated place.
    const auto places = first_marks(word);
    for (size_t i = places.size(); i-- != 0;) out[places[i]] = others[i];
  } else if (word == kFullWord) {
    std::memcpy(out, others, kMaskWordBits);
  } else {
    expand_word(others, word, common, out);
  }
  return others + marks;
}

// A branch on whether each word is empty would often be mispredicted. So a batch of words is first
// summed up in one word, which has a bit for each that is not.
constexpr size_t kBatchSize = 64 * kMaskWordBits;

HWY_INLINE uint64_t used_words(const uint8_t* mask, size_t words) {
  uint64_t used = 0;
  HWY_UNROLL(4)
  for (size_t i = words; i-- != 0;)
    used = 2 * used + (load_le<uint64_t>(mask + 8 * i) != 0 ? 1 : 0);
  return used;
}

HWY_INLINE MaskCounts mark_planes(std::span<const uint8_t* const> planes, size_t size,
                                  uint8_t common, uint8_t* mask) {
  MaskCounts counts;
  uint64_t bit_before = 0;
  const auto add = [&](size_t at, uint64_t word) HWY_ATTR {
    store_le(mask + at / 8, word);
    counts.others += std::popcount(word);
    counts.changes += std::popcount(word ^ (word << 1 | bit_before));
    bit_before = word >> 63;
  };
  const size_t whole = size / kMaskWordBits * kMaskWordBits;
  for (size_t at = 0; at < whole; at += kMaskWordBits) add(at, mark_word(planes, at, common));
  if (whole != size) add(whole, mark_each(planes, whole, size - whole, common));
  return counts;
}

}  // namespace

MaskCounts mark_kernel(std::span<const uint8_t* const> planes, size_t size, uint8_t common,
                       uint8_t* mask) {
  // One plane is the usual case, and gets a loop of its own.
  const std::array<const uint8_t*, 1> first = {planes[0]};
  return planes.size() == 1 ? mark_planes(first, size, common, mask)
                            : mark_planes(planes, size, common, mask);
}

size_t count_others_kernel(const uint8_t* mask, size_t size) {
  size_t others = 0;
  for (size_t at = 0; at < size; at += kMaskWordBits) others += std::popcount(mask_word(mask, at));
  return others;
}

// `others` never passes the bytes being read, so a word's stores stay within the room.
void gather_kernel(Bytes bytes, const uint8_t* mask, uint8_t* others) {
  const size_t whole = bytes.size() / kMaskWordBits * kMaskWordBits;
  for (size_t batch = 0; batch < whole; batch += kBatchSize) {
    const size_t words = std::min(kBatchSize, whole - batch) / kMaskWordBits;
    for (uint64_t used = used_words(mask + batch / 8, words); used != 0; used &= used - 1) {
      const size_t at = batch + std::countr_zero(used) * kMaskWordBits;
      others = gather_marked(&bytes[at], mask_word(mask, at), others);
    }
  }
  if (whole != bytes.size()) gather_each(&bytes[whole], mask_word(mask, whole), others);
}

void expand_kernel(SparseBytes& sparse, MutableBytes out) {
  const uint8_t* const mask = sparse.mask;
  const uint8_t* others = sparse.others.data();
  const uint8_t* const end = others + sparse.others.size();
  const uint8_t common = sparse.common;
  const size_t whole = out.size() / kMaskWordBits * kMaskWordBits;
  for (size_t batch = 0; batch < whole; batch += kBatchSize) {
    const size_t words = std::min(kBatchSize, whole - batch) / kMaskWordBits;
    uint64_t used = used_words(mask + batch / 8, words);
    for (uint64_t empty = ~used & kFullWord >> (64 - words); empty != 0; empty &= empty - 1) {
      fill_word(common, &out[batch + std::countr_zero(empty) * kMaskWordBits]);
    }
    for (; used != 0; used &= used - 1) {
      const size_t at = batch + std::countr_zero(used) * kMaskWordBits;
      others = end - others >= ptrdiff_t{kMaskWordBits}
                   ? expand_marked(others, mask_word(mask, at), common, &out[at])
                   : expand_each(others, mask_word(mask, at), common, &out[at], kMaskWordBits);
    }
  }
  if (whole != out.size()) {
    others = expand_each(others, mask_word(mask, whole), common, &out[whole], out.size() - whole);
  }
  HFL_ASSERT(others <= end);
  sparse.mask += whole / 8;
  sparse.others = {others, end};
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(mark_kernel);
HWY_EXPORT(count_others_kernel);
HWY_EXPORT(gather_kernel);
HWY_EXPORT(expand_kernel);

MaskCounts mark_others(std::span<const uint8_t* const> planes, size_t size, uint8_t common,
                       uint8_t* mask) {
  HFL_ASSERT(!planes.empty());
  return HFL_DISPATCH(mark_kernel)(planes, size, common, mask);
}

size_t count_others(const uint8_t* mask, size_t size) {
  return HFL_DISPATCH(count_others_kernel)(mask, size);
}

void gather_others(Bytes bytes, const uint8_t* mask, uint8_t* others) {
  HFL_DISPATCH(gather_kernel)(bytes, mask, others);
}

void expand_front(SparseBytes& sparse, MutableBytes out) {
  HFL_DISPATCH(expand_kernel)(sparse, out);
}

}  // namespace hufflane::simd
#endif
