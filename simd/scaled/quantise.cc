// Each element is rounded to a numerator, which is then checked twice: the decoder's division must
// come within a correction of the element, and the numerator must lie a whole number of steps from
// the base.
#include "simd/target/dispatch.h"

#include <algorithm>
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
  static constexpr size_t kLanes = hn::MaxLanes(D());
  static constexpr size_t kGroup = std::max<size_t>(16, 2 * kLanes);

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

  struct Trial {
    V steps;
    V difference;  // of the element's bits from those that its numerator gives
  };

  // A copy of the quantiser, which byte stores cannot alias.
  class Vectors {
   public:
    explicit HWY_INLINE Vectors(const Quantiser& from)
        : order_(order_shuffle(D(), from.big_endian_)),
          base_(hn::Set(D(), from.base_)),
          inverse_(hn::Set(D(), from.inverse_)),
          most_(hn::Set(D(), from.most_)),
          divisor_(hn::Set(DivisorTag<D>(), from.divisor_)),
          twos_(from.twos_),
          has_step_(from.inverse_ != 1 || from.twos_ != 0) {}

    // Writes a group's integers as if no element needed a correction, and tells whether that is so.
    // This takes half the instructions, and is the usual case.
    template <class Integer>
    HWY_INLINE bool try_exact(const uint8_t* from, uint8_t* integers) const {
      const D d;
      V differences = hn::Zero(d);
      V excess = hn::Zero(d);  // its top bit is set by an integer above the most, or very large
      for (size_t i = 0; i < kGroup; i += 2 * kLanes) {
        prefetch_to_l1(from + i * sizeof(T), 2 * kStreamLead);
        const Trial a = trial(from + i * sizeof(T));
        const Trial b = trial(from + (i + kLanes) * sizeof(T));
        differences = hn::Or3(differences, a.difference, b.difference);
        excess = hn::Or3(hn::Or3(excess, a.steps, b.steps), hn::Sub(most_, a.steps),
                         hn::Sub(most_, b.steps));
        uint8_t* const to = integers + i * sizeof(Integer);
        if constexpr (sizeof(Integer) < sizeof(T)) {
          const hn::Repartition<Integer, D> halves;
          store_narrowed<Integer>(
              hn::ConcatEven(halves, hn::BitCast(halves, b.steps), hn::BitCast(halves, a.steps)),
              halves, to);
        } else {
          store_narrowed<T>(a.steps, d, to);
          store_narrowed<T>(b.steps, d, to + kLanes * sizeof(T));
        }
      }
      return hn::AllTrue(
          d, hn::Eq(hn::Or(differences, hn::ShiftRight<kBits - 1>(excess)), hn::Zero(d)));
    }

    // Writes a group's integers and corrections. Returns whether any of those is not 0.
    template <class Integer>
    HWY_INLINE bool correct(const uint8_t* from, uint8_t* integers, uint8_t* corrections) const {
      const D d;
      V any = hn::Zero(d);
      for (size_t i = 0; i < kGroup; i += kLanes) {
        prefetch_to_l1(from + i * sizeof(T), 2 * kStreamLead);
        const Trial found = trial(from + i * sizeof(T));
        const V signs = hn::Sub(hn::Zero(d), hn::ShiftRight<kBits - 1>(found.difference));
        const V zigzag = hn::Xor(hn::Add(found.difference, found.difference), signs);
        const auto missed =
            hn::Or(hn::Gt(found.steps, most_), hn::Gt(zigzag, hn::Set(d, kException - 1)));
        const V errors = hn::IfThenElse(missed, hn::Set(d, kException), zigzag);
        any = hn::Or(any, errors);
        store_narrowed<Integer>(hn::IfThenZeroElse(missed, found.steps), d,
                                integers + i * sizeof(Integer));
        store_narrowed<uint8_t>(errors, d, corrections + i);
      }
      return !hn::AllTrue(d, hn::Eq(any, hn::Zero(d)));
    }

   private:
    HWY_INLINE Trial trial(const uint8_t* from) const {
      const D d;
      const V elements = hn::TableLookupBytes(load_widened<T>(d, from), order_);
      const V numerators = numerators_of(elements, divisor_);
      V steps = hn::Sub(numerators, base_);
      if (has_step_) {
        steps = multiply<false>(d, steps, inverse_);
        steps = hn::Or(hn::ShiftRightSame(steps, twos_),
                       hn::ShiftLeftSame(steps, (kBits - twos_) % kBits));
      }
      return {steps, hn::Sub(elements, elements_for<kForm>(d, numerators, divisor_))};
    }

    V order_;
    V base_;
    V inverse_;
    V most_;
    hn::Vec<DivisorTag<D>> divisor_;
    int twos_;
    bool has_step_;
  };

  // `count` is a whole number of groups. Corrections come in stretches, so a group after one that
  // had them is not tried without.
  template <class Integer>
  HWY_INLINE bool by_vectors(const uint8_t* from, size_t count, uint8_t* integers,
                             uint8_t* corrections) const {
    const Vectors vectors(*this);
    bool any = false;
    bool corrected = false;
    for (size_t i = 0; i < count; i += kGroup) {
      const uint8_t* const group = from + i * sizeof(T);
      uint8_t* const to = integers + i * sizeof(Integer);
      if (!corrected && vectors.template try_exact<Integer>(group, to)) {
        std::memset(corrections + i, 0, kGroup);
      } else {
        corrected = vectors.template correct<Integer>(group, to, corrections + i);
        any |= corrected;
      }
    }
    return any;
  }
#endif

  template <class Integer>
  bool all(Bytes elements, uint8_t* integers, uint8_t* corrections) const {
    const size_t count = elements.size() / sizeof(T);
    size_t done = 0;
    bool any = false;
#if !HFL_TARGET_IS_SCALAR
    done = count - count % kGroup;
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
