// What the scaled part's kernels share: moves between widths and byte orders, and the division that
// turns a numerator into a float. Each comes for one number and for a vector, with equal results.
#if defined(HFL_SIMD_SCALED_NUMBERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HFL_SIMD_SCALED_NUMBERS_INL_H
#undef HFL_SIMD_SCALED_NUMBERS_INL_H
#else
#define HFL_SIMD_SCALED_NUMBERS_INL_H
#endif

#include "simd/scaled/scaled.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// In the binade of 1.5 * 2^52, doubles are the integers. So adding this rounds to an integer, and
// that integer is then the difference of the bit patterns. AVX2 has no conversion of 64-bit lanes.
inline constexpr double kRounder = 0x1.8p52;
inline constexpr auto kRounderBits = std::bit_cast<uint64_t>(kRounder);
inline constexpr uint64_t kFractionMask = (uint64_t{1} << 52) - 1;

// Between an element as stored and as a number, in either direction.
template <class T>
HWY_INLINE T in_order(T value, bool big_endian) {
  return big_endian ? static_cast<T>(__builtin_bswap64(value) >> (64 - 8 * sizeof(T))) : value;
}

// The bits of the element for a numerator, just as the format defines them.
template <class T, NumberForm kForm>
HWY_INLINE T element_for(uint64_t numerator, double divisor) {
  if constexpr (kForm == NumberForm::kInteger) {
    return static_cast<T>(numerator);
  } else {
    const double quotient =
        static_cast<double>(static_cast<int64_t>(numerator << 12) >> 12) / divisor;
    if constexpr (sizeof(T) == 4) {
      return std::bit_cast<T>(static_cast<float>(quotient));
    } else if constexpr (kForm == NumberForm::kWidenedFloat) {
      return std::bit_cast<T>(static_cast<double>(static_cast<float>(quotient)));
    } else {
      return std::bit_cast<T>(quotient);
    }
  }
}

// Calls Loop<T, form>::run(scale, arguments...), where T is the unsigned type of an element.
template <template <class, NumberForm> class Loop, class... Arguments>
bool run_for_scale(const Scale& scale, const Arguments&... arguments) {
  using enum NumberForm;
  if (scale.width == 2) return Loop<uint16_t, kInteger>::run(scale, arguments...);
  if (scale.width == 4) {
    return scale.form == kInteger ? Loop<uint32_t, kInteger>::run(scale, arguments...)
                                  : Loop<uint32_t, kFloat>::run(scale, arguments...);
  }
  if (scale.form == kInteger) return Loop<uint64_t, kInteger>::run(scale, arguments...);
  return scale.form == kFloat ? Loop<uint64_t, kFloat>::run(scale, arguments...)
                              : Loop<uint64_t, kWidenedFloat>::run(scale, arguments...);
}

#if !HFL_TARGET_IS_SCALAR

// Loads a Narrow for each lane. Memory is read as bytes, since it need not be aligned.
template <class Narrow, class D>
HWY_INLINE hn::Vec<D> load_widened(D d, const uint8_t* from) {
  using T = hn::TFromD<D>;
  if constexpr (sizeof(Narrow) == sizeof(T)) {
    return hn::BitCast(d, hn::LoadU(hn::Repartition<uint8_t, D>(), from));
  } else if constexpr (sizeof(T) == 8) {
    return hn::PromoteTo(d, load_widened<Narrow>(hn::Rebind<uint32_t, D>(), from));
  } else {
    return hn::PromoteTo(d, load_widened<Narrow>(hn::Rebind<Narrow, D>(), from));
  }
}

// Stores the low bytes of each lane as a Narrow.
template <class Narrow, class D>
HWY_INLINE void store_narrowed(hn::Vec<D> lanes, D /*d*/, uint8_t* to) {
  const hn::Rebind<Narrow, D> narrow;
  const hn::Repartition<uint8_t, decltype(narrow)> bytes;
  if constexpr (sizeof(Narrow) == sizeof(hn::TFromD<D>)) {
    hn::StoreU(hn::BitCast(bytes, lanes), bytes, to);
#if HFL_TARGET_IS_AVX512
  } else if constexpr (sizeof(Narrow) == 1 && sizeof(hn::TFromD<D>) == 4) {
    // Highway 1.0.3 gets this TruncateTo wrong: it permutes whole lanes by the indices of bytes.
    hn::StoreU(hn::Vec128<uint8_t>{_mm512_cvtepi32_epi8(lanes.raw)}, bytes, to);
#endif
  } else {
    hn::StoreU(hn::BitCast(bytes, hn::TruncateTo(narrow, lanes)), bytes, to);
  }
}

// The shuffle that does in_order. For little-endian elements it moves nothing, which costs less
// than a second copy of each loop.
template <class D>
HWY_INLINE hn::Vec<D> order_shuffle(D d, bool big_endian) {
  const hn::Repartition<uint8_t, D> bytes;
  alignas(16) static constexpr uint8_t kPlaces[16] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                      8, 9, 10, 11, 12, 13, 14, 15};
  const auto flip = static_cast<uint8_t>(big_endian ? sizeof(hn::TFromD<D>) - 1 : 0);
  return hn::BitCast(d, hn::Xor(hn::LoadDup128(bytes, kPlaces), hn::Set(bytes, flip)));
}

// The low half of each product. With kNarrow, the lanes of `a` are below 2^32.
template <bool kNarrow, class D>
HWY_INLINE hn::Vec<D> multiply(D d, hn::Vec<D> a, hn::Vec<D> b) {
  if constexpr (sizeof(hn::TFromD<D>) < 8) {
    return hn::Mul(a, b);
  } else {
    const hn::Repartition<uint32_t, D> halves;
    auto crossed = hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, hn::ShiftRight<32>(b)));
    if constexpr (!kNarrow) {
      crossed = hn::Add(
          crossed, hn::MulEven(hn::BitCast(halves, hn::ShiftRight<32>(a)), hn::BitCast(halves, b)));
    }
    const auto low = hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, b));
    return hn::BitCast(d, hn::Add(low, hn::ShiftLeft<32>(crossed)));
  }
}

// The lanes that hold a divisor: floats of an element's size. Integers have no use for them.
template <class D>
using DivisorTag =
    hn::Repartition<std::conditional_t<sizeof(hn::TFromD<D>) == 8, double, float>, D>;

// As element_for. Lanes of 4 bytes divide in binary32, so numerator and divisor must be exact
// there. The result is the same, since a quotient rounded to 53 bits and then to 24 is rounded
// rightly: that holds wherever the first precision is at least twice the second, plus 2. Without
// kDivides, the divisor is 1.
template <NumberForm kForm, bool kDivides = true, class D>
HWY_INLINE hn::Vec<D> elements_for(D d, hn::Vec<D> numerators, hn::Vec<DivisorTag<D>> divisor) {
  const DivisorTag<D> floats;
  if constexpr (kForm == NumberForm::kInteger) {
    return numerators;
  } else if constexpr (sizeof(hn::TFromD<D>) == 4) {
    const auto exact = hn::ConvertTo(floats, hn::BitCast(hn::RebindToSigned<D>(), numerators));
    return hn::BitCast(d, kDivides ? hn::Div(exact, divisor) : exact);
  } else {
    // The rounder's one fraction bit flips the sign bit of the 52, which adds 2^51 to them.
    const auto lifted =
        hn::Xor(hn::And(numerators, hn::Set(d, kFractionMask)), hn::Set(d, kRounderBits));
    auto quotient = hn::Sub(hn::BitCast(floats, lifted), hn::Set(floats, kRounder));
    if constexpr (kDivides) quotient = hn::Div(quotient, divisor);
    if constexpr (kForm == NumberForm::kWidenedFloat) {
      quotient = hn::PromoteTo(floats, hn::DemoteTo(hn::Rebind<float, D>(), quotient));
    }
    return hn::BitCast(d, quotient);
  }
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
