// The AVX-512 operations that Highway 1.0.3 lacks.
#if defined(HUFFLANE_SIMD_OPS_AVX512_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_OPS_AVX512_INL_H_
#undef HUFFLANE_SIMD_OPS_AVX512_INL_H_
#else
#define HUFFLANE_SIMD_OPS_AVX512_INL_H_
#endif

#include <hwy/highway.h>

#include <bit>

#include "simd/ops/byte_patterns.h"
#include "simd/ops/bytes.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX512

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::Full512<uint8_t> kTag8;
inline constexpr hn::Full512<uint16_t> kTag16;
using Vec8 = hn::Vec512<uint8_t>;
using Vec16 = hn::Vec512<uint16_t>;

HWY_INLINE Vec8 as_bytes(Vec16 words) { return Vec8{words.raw}; }
HWY_INLINE Vec16 as_words(Vec8 bytes) { return Vec16{bytes.raw}; }

// 0 to 63.
HWY_INLINE Vec8 byte_indices() {
  return Vec8{_mm512_set_epi64(0x3F3E3D3C3B3A3938, 0x3736353433323130, 0x2F2E2D2C2B2A2928,
                               0x2726252423222120, 0x1F1E1D1C1B1A1918, 0x1716151413121110,
                               0x0F0E0D0C0B0A0908, 0x0706050403020100)};
}

// Has the value computed here, in a register. Left to itself, GCC sinks the updates of a loop's
// state to the end of the loop and spills.
template <class Vector>
HWY_INLINE Vector pinned(Vector vector) {
  asm volatile("" : "+v"(vector.raw));
  return vector;
}

// The high word of (high:low) << (count % 16).
HWY_INLINE Vec16 funnel_left(Vec16 high, Vec16 low, Vec16 count) {
  return Vec16{_mm512_shldv_epi16(high.raw, low.raw, count.raw)};
}

// The low word of (high:low) >> (count % 16).
HWY_INLINE Vec16 funnel_right(Vec16 high, Vec16 low, Vec16 count) {
  return Vec16{_mm512_shrdv_epi16(low.raw, high.raw, count.raw)};
}

// Compress and expand merge into `rest`: Zen 4 and 5 have a false dependency in the zeroing forms.
HWY_INLINE Vec8 compress(Vec8 rest, hn::Mask512<uint8_t> keep, Vec8 from) {
  return Vec8{_mm512_mask_compress_epi8(rest.raw, keep.raw, from.raw)};
}
HWY_INLINE Vec16 compress(Vec16 rest, hn::Mask512<uint16_t> keep, Vec16 from) {
  return Vec16{_mm512_mask_compress_epi16(rest.raw, keep.raw, from.raw)};
}
HWY_INLINE Vec8 expand(Vec8 rest, hn::Mask512<uint8_t> fill, Vec8 from) {
  return Vec8{_mm512_mask_expand_epi8(rest.raw, fill.raw, from.raw)};
}
HWY_INLINE Vec16 expand(Vec16 rest, hn::Mask512<uint16_t> fill, Vec16 from) {
  return Vec16{_mm512_mask_expand_epi16(rest.raw, fill.raw, from.raw)};
}

// Counted at 64 bits, which spares a widening move before the count is added to a pointer.
template <class T>
HWY_INLINE size_t count_set(hn::Mask512<T> mask) {
  return _mm_popcnt_u64(mask.raw);
}

HWY_INLINE hn::Mask512<uint8_t> top_bit_set(Vec8 bytes) {
  return hn::Mask512<uint8_t>{_mm512_movepi8_mask(bytes.raw)};
}

// table[index % 64].
HWY_INLINE Vec8 permute(Vec8 table, Vec8 index) {
  return Vec8{_mm512_permutexvar_epi8(index.raw, table.raw)};
}

// A table of 128 or 256 bytes, in registers. Indices are taken modulo its size.
template <size_t kSize>
class PermuteTable {
 public:
  HWY_INLINE explicit PermuteTable(const std::array<uint8_t, 256>& table)
      : first_(hn::LoadU(kTag8, table.data())),
        second_(hn::LoadU(kTag8, &table[64])),
        third_(hn::LoadU(kTag8, &table[128])),
        fourth_(hn::LoadU(kTag8, &table[192])) {}

  HWY_INLINE Vec8 operator[](Vec8 index) const {
    const Vec8 low{_mm512_permutex2var_epi8(first_.raw, index.raw, second_.raw)};
    if constexpr (kSize == 128) return low;
    const Vec8 high{_mm512_permutex2var_epi8(third_.raw, index.raw, fourth_.raw)};
    return IfThenElse(top_bit_set(index), high, low);
  }

 private:
  Vec8 first_, second_, third_, fourth_;
};

// The low bytes of `even` and `odd`, in turns.
HWY_INLINE Vec8 interleave_low_bytes(Vec16 even, Vec16 odd) {
  const __m512i low_bytes = _mm512_set4_epi32(0x0E0E0C0C, 0x0A0A0808, 0x06060404, 0x02020000);
  constexpr uint64_t kOddBytes = 0xAAAAAAAAAAAAAAAA;
  return Vec8{_mm512_mask_shuffle_epi8(even.raw, kOddBytes, odd.raw, low_bytes)};
}

// Any bitwise function of three inputs. Its truth table is that function of kInputA, kInputB and
// kInputC.
inline constexpr int kInputA = 0xF0;
inline constexpr int kInputB = 0xCC;
inline constexpr int kInputC = 0xAA;

template <int kTruthTable>
HWY_INLINE Vec8 ternary(Vec8 a, Vec8 b, Vec8 c) {
  return Vec8{_mm512_ternarylogic_epi32(a.raw, b.raw, c.raw, kTruthTable)};
}

// The low bytes of `even` and the high bytes of `odd`.
HWY_INLINE Vec8 blend_bytes(Vec16 even, Vec16 odd) {
  constexpr int kSelectByC = (kInputA & kInputC) | (kInputB & ~kInputC);
  return ternary<kSelectByC>(as_bytes(even), as_bytes(odd), as_bytes(hn::Set(kTag16, 0xFF)));
}

HWY_INLINE void store_low_bytes(Vec8 words, uint8_t* out) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), _mm512_cvtepi16_epi8(words.raw));
}

// Byte j of each 8 becomes the number of those 8 that have bit j set. In assembly, because
// Highway 1.0.3 compiles this target without GFNI.
HWY_INLINE Vec8 count_bit_columns(Vec8 bytes) {
  const __m512i identity = _mm512_set1_epi64(static_cast<int64_t>(kRisingBits));
  __m512i transposed;
  asm("vgf2p8affineqb $0, %2, %1, %0" : "=v"(transposed) : "v"(identity), "v"(bytes.raw));
  return Vec8{_mm512_popcnt_epi8(transposed)};
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
