// Each element is rounded to a numerator, which is then checked twice: the decoder's division must
// come within a correction of the element, and the numerator must lie a whole number of steps from
// the base.
#include "simd/target/dispatch.h"

#include <cmath>

#include "simd/ops/assert.h"
#include "simd/ops/prefetch.h"
#include "simd/planes/planes_common.h"
#include "simd/scaled/float_environment.h"
#include "simd/scaled/scaled.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/scaled/quantise.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/scaled/numbers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// Modulo 2^64. An odd number is its own inverse in 3 bits, and each of Newton's steps doubles that.
constexpr uint64_t inverse_of_odd(uint64_t odd) {
  uint64_t inverse = odd;
  for (int bits = 3; bits < 64; bits *= 2) inverse *= 2 - odd * inverse;
  return inverse;
}

// Division by the step is a multiplication by the inverse of its odd factor, and a rotation by its
// power of two. That maps the multiples of the step to their quotients, and so, being one to one,
// every other number to something larger than any quotient.
template <class T, NumberForm kForm>
class Quantiser {
 public:
  static bool run(const Scale& scale, Bytes elements, uint64_t most, size_t integer_width,
                  uint8_t* integers, uint8_t* corrections) {
    const Quantiser quantiser(scale, most);
    if constexpr (sizeof(T) == 8) {
      if (integer_width == 4) return quantiser.all<uint32_t>(elements, integers, corrections);
    }
    return quantiser.all<T>(elements, integers, corrections);
  }

 private:
  using Float = std::conditional_t<sizeof(T) == 8, double, float>;
  static constexpr int kBits = 8 * sizeof(T);
  // Less one, so that rounding cannot reach the limit.
  static constexpr auto kLargestProduct = static_cast<Float>(numerator_limit(sizeof(T)) - 1);

  Quantiser(const Scale& scale, uint64_t most)
      : big_endian_(scale.big_endian),
        twos_(std::countr_zero(scale.step)),
        base_(static_cast<T>(scale.base)),
        inverse_(static_cast<T>(inverse_of_odd(scale.step >> twos_))),
        most_(static_cast<T>(most)),
        divisor_(static_cast<Float>(scale.divisor)) {}

  // What is too large, or no number, gets 0.
  [[nodiscard]] HWY_INLINE uint64_t numerator_of(T element) const {
    if constexpr (kForm == NumberForm::kInteger) {
      return element;
    } else {
      const Float product = std::bit_cast<Float>(element) * divisor_;
      const double kept = std::abs(product) < kLargestProduct ? product : 0;
      return std::bit_cast<uint64_t>(kept + kRounder) - kRounderBits;
    }
  }

  // Returns the correction.
  template <class Integer>
  HWY_INLINE uint8_t one(const uint8_t* from, uint8_t* integer) const {
    const T element = in_order(load_le<T>(from), big_endian_);
    const uint64_t numerator = numerator_of(element);
    const T error = to_zigzag(static_cast<T>(element - element_for<T, kForm>(numerator, divisor_)));
    const T steps = std::rotr(static_cast<T>((numerator - base_) * inverse_), twos_);
    const bool missed = steps > most_ || error >= kException;
    store_le(integer, static_cast<Integer>(missed ? 0 : steps));
    return missed ? kException : static_cast<uint8_t>(error);
  }

#if !HFL_TARGET_IS_SCALAR
  using D = hn::ScalableTag<T>;
  using V = hn::Vec<D>;

  static HWY_INLINE V numerators_of(V elements, hn::Vec<DivisorTag<D>> divisor) {
    if constexpr (kForm == NumberForm::kInteger) {
      return elements;
    } else {
      const DivisorTag<D> floats;
      const auto product = hn::Mul(hn::BitCast(floats, elements), divisor);
      const auto kept =
          hn::IfThenElseZero(hn::Lt(hn::Abs(product), hn::Set(floats, kLargestProduct)), product);
      if constexpr (sizeof(T) == 4) {
        return hn::BitCast(D(), hn::NearestInt(kept));
      } else {
        return hn::Sub(hn::BitCast(D(), hn::Add(kept, hn::Set(floats, kRounder))),
                       hn::Set(D(), kRounderBits));
      }
    }
  }

  // `count` is a whole number of vectors.
  template <class Integer>
  HWY_INLINE bool by_vectors(const uint8_t* from, size_t count, uint8_t* integers,
                             uint8_t* corrections) const {
    const D d;
    const V order = order_shuffle(d, big_endian_);
    const V base = hn::Set(d, base_);
    const V inverse = hn::Set(d, inverse_);
    const V most = hn::Set(d, most_);
    const V exception = hn::Set(d, kException);
    const auto divisor = hn::Set(DivisorTag<D>(), divisor_);
    const int right = twos_;
    const int left = (kBits - twos_) % kBits;
    const bool divides = inverse_ != 1 || twos_ != 0;
    V any = hn::Zero(d);
    for (size_t i = 0; i < count; i += hn::MaxLanes(d)) {
      prefetch_to_l1(from + i * sizeof(T), kStreamLead);
      const V elements = hn::TableLookupBytes(load_widened<T>(d, from + i * sizeof(T)), order);
      const V numerators = numerators_of(elements, divisor);
      V steps = hn::Sub(numerators, base);
      if (divides) {
        steps = multiply<false>(d, steps, inverse);
        steps = hn::Or(hn::ShiftRightSame(steps, right), hn::ShiftLeftSame(steps, left));
      }
      auto missed = hn::Gt(steps, most);
      V errors = hn::Zero(d);
      if constexpr (kForm != NumberForm::kInteger) {
        const V difference = hn::Sub(elements, elements_for<kForm>(d, numerators, divisor));
        const V signs = hn::Sub(hn::Zero(d), hn::ShiftRight<kBits - 1>(difference));
        errors = hn::Xor(hn::Add(difference, difference), signs);
        missed = hn::Or(missed, hn::Gt(errors, hn::Set(d, kException - 1)));
      }
      errors = hn::IfThenElse(missed, exception, errors);
      any = hn::Or(any, errors);
      store_narrowed<Integer>(hn::IfThenZeroElse(missed, steps), d, integers + i * sizeof(Integer));
      store_narrowed<uint8_t>(errors, d, corrections + i);
    }
    return !hn::AllTrue(d, hn::Eq(any, hn::Zero(d)));
  }
#endif

  template <class Integer>
  bool all(Bytes elements, uint8_t* integers, uint8_t* corrections) const {
    const size_t count = elements.size() / sizeof(T);
    size_t done = 0;
    bool any = false;
#if !HFL_TARGET_IS_SCALAR
    done = count - count % hn::MaxLanes(D());
    any = by_vectors<Integer>(elements.data(), done, integers, corrections);
#endif
    for (size_t i = done; i < count; ++i) {
      corrections[i] = one<Integer>(&elements[i * sizeof(T)], integers + i * sizeof(Integer));
      any |= corrections[i] != 0;
    }
    return any;
  }

  bool big_endian_;
  int twos_;
  T base_;
  T inverse_;
  T most_;
  Float divisor_;
};

}  // namespace

bool quantise_kernel(Bytes elements, const Scale& scale, uint64_t most, size_t integer_width,
                     uint8_t* integers, uint8_t* corrections) {
  return run_for_scale<Quantiser>(scale, elements, most, integer_width, integers, corrections);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(quantise_kernel);

bool quantise(Bytes elements, const Scale& scale, uint64_t most, size_t integer_width,
              uint8_t* integers, uint8_t* corrections) {
  HFL_ASSERT(elements.size() % scale.width == 0 && scale.step != 0);
  HFL_ASSERT(most <= (UINT64_MAX >> (64 - 8 * scale.width)) / scale.step);
  HFL_ASSERT(most <= UINT64_MAX >> (64 - 8 * integer_width));
  const DefaultFloatEnvironment environment;
  return HFL_DISPATCH(quantise_kernel)(elements, scale, most, integer_width, integers, corrections);
}

}  // namespace hufflane::simd
#endif
