// Between bytes that take turns in memory, and a vector for each turn.
#if defined(HUFFLANE_SIMD_OPS_INTERLEAVE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_OPS_INTERLEAVE_INL_H_
#undef HUFFLANE_SIMD_OPS_INTERLEAVE_INL_H_
#else
#define HUFFLANE_SIMD_OPS_INTERLEAVE_INL_H_
#endif

#include "simd/ops/avx2_neon-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

#if !HFL_TARGET_IS_SCALAR

using ByteTag = hn::ScalableTag<uint8_t>;
using ByteVector = hn::Vec<ByteTag>;

// Alternates the units of two vectors; with AVX2, within each block of 16 bytes.
template <size_t kUnit>
HWY_INLINE void zip(ByteVector even, ByteVector odd, ByteVector& front, ByteVector& back) {
  const hn::Repartition<hwy::UnsignedFromSize<kUnit>, ByteTag> units;
  const auto lower = hn::InterleaveLower(units, hn::BitCast(units, even), hn::BitCast(units, odd));
  const auto upper = hn::InterleaveUpper(units, hn::BitCast(units, even), hn::BitCast(units, odd));
#if HFL_TARGET_IS_AVX512
  front.raw =
      _mm512_permutex2var_epi64(lower.raw, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), upper.raw);
  back.raw = _mm512_permutex2var_epi64(lower.raw, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15),
                                       upper.raw);
#else
  front = hn::BitCast(ByteTag(), lower);
  back = hn::BitCast(ByteTag(), upper);
#endif
}

// Takes a unit from each of kCount vectors in turn. Each round zips the front half with the back.
template <size_t kUnit, size_t kCount, size_t kWays = kCount>
HWY_INLINE void interleave(ByteVector* v) {
  if constexpr (kWays > 1) {
    ByteVector out[kCount];
    for (size_t k = 0; k < kCount / 2; ++k) {
      zip<kUnit>(v[k], v[kCount / 2 + k], out[2 * k], out[2 * k + 1]);
    }
    for (size_t k = 0; k < kCount; ++k) v[k] = out[k];
    interleave<kUnit, kCount, kWays / 2>(v);
  }
}

// Stores the result of that.
template <size_t kCount>
HWY_INLINE void store_interleaved(const ByteVector (&v)[kCount], uint8_t* out) {
  const ByteTag d;
#if HWY_TARGET == HWY_AVX2
  // The lower blocks hold the first half of the bytes, and the upper ones the second.
  if constexpr (kCount > 1) {
    for (size_t k = 0; k < kCount; k += 2) {
      hn::StoreU(hn::ConcatLowerLower(d, v[k + 1], v[k]), d, out + k / 2 * hn::MaxLanes(d));
    }
    for (size_t k = 0; k < kCount; k += 2) {
      hn::StoreU(hn::ConcatUpperUpper(d, v[k + 1], v[k]), d,
                 out + (kCount + k) / 2 * hn::MaxLanes(d));
    }
    return;
  }
#endif
  for (size_t k = 0; k < kCount; ++k) hn::StoreU(v[k], d, out + k * hn::MaxLanes(d));
}

#if HFL_TARGET_IS_AVX512 || HFL_TARGET_IS_NEON

// Each round moves the even bytes to the front and the odd ones to the back.
template <size_t kCount, size_t kWays = kCount>
HWY_INLINE void deinterleave(ByteVector (&v)[kCount]) {
  if constexpr (kWays > 1) {
    ByteVector out[kCount];
    for (size_t k = 0; k < kCount / 2; ++k) {
      out[k] = hn::ConcatEven(ByteTag(), v[2 * k + 1], v[2 * k]);
      out[kCount / 2 + k] = hn::ConcatOdd(ByteTag(), v[2 * k + 1], v[2 * k]);
    }
    for (size_t k = 0; k < kCount; ++k) v[k] = out[k];
    deinterleave<kCount, kWays / 2>(v);
  }
}

template <size_t kCount>
HWY_INLINE void load_deinterleaved(const uint8_t* bytes, ByteVector (&v)[kCount]) {
  for (size_t k = 0; k < kCount; ++k)
    v[k] = hn::LoadU(ByteTag(), bytes + k * hn::MaxLanes(ByteTag()));
  deinterleave(v);
}

#else

// Moving even and odd bytes apart would take four instructions a vector and round. So one shuffle
// sorts each block by turn, and rounds of one instruction transpose the groups that this leaves.
// With AVX2, the upper blocks hold the second half of the bytes.
template <size_t kCount>
HWY_INLINE void deinterleave_blocks(ByteVector (&v)[kCount]) {
  constexpr size_t kBlock = 16;
  constexpr size_t kGroup = kBlock / kCount;
  alignas(kBlock) static constexpr auto kByTurn = [] {
    std::array<uint8_t, kBlock> shuffle{};
    for (size_t at = 0; at < kBlock; ++at) {
      shuffle[at] = static_cast<uint8_t>(at % kGroup * kCount + at / kGroup);
    }
    return shuffle;
  }();
  for (ByteVector& blocks : v) {
    blocks = hn::TableLookupBytes(blocks, hn::LoadDup128(ByteTag(), kByTurn.data()));
  }
  interleave<kGroup, kCount>(v);
}

template <size_t kCount>
HWY_INLINE void deinterleave(ByteVector (&v)[kCount]) {
#if HWY_TARGET == HWY_AVX2
  ByteVector halves[kCount];
  for (size_t k = 0; k < kCount / 2; ++k) {
    halves[2 * k] = hn::ConcatLowerLower(ByteTag(), v[kCount / 2 + k], v[k]);
    halves[2 * k + 1] = hn::ConcatUpperUpper(ByteTag(), v[kCount / 2 + k], v[k]);
  }
  for (size_t k = 0; k < kCount; ++k) v[k] = halves[k];
#endif
  deinterleave_blocks(v);
}

template <size_t kCount>
HWY_INLINE void load_deinterleaved(const uint8_t* bytes, ByteVector (&v)[kCount]) {
  for (size_t k = 0; k < kCount; ++k) v[k] = load_blocks(bytes + 16 * k, bytes + 16 * (kCount + k));
  deinterleave_blocks(v);
}

#endif
#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
