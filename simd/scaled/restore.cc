// The elements of a tile are computed from their integers, and then corrected while they are still
// in the first-level cache. Most vectors of corrections are all zero, and cost one test.
#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/planes/planes_common.h"
#include "simd/scaled/float_environment.h"
#include "simd/scaled/integers.h"
#include "simd/scaled/scaled.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/scaled/restore.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/scaled/numbers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// Applies corrections to elements in their stored order, and uses up the exceptions.
template <class T>
class Corrector {
 public:
  Corrector(Bytes exceptions, bool big_endian) : exceptions_(exceptions), big_endian_(big_endian) {}

  // False if the exceptions run out.
  HWY_NOINLINE bool run(Bytes corrections, uint8_t* elements) {
    size_t i = 0;
#if !HFL_TARGET_IS_SCALAR
    const ByteLanes d;
    for (; i + kStep <= corrections.size(); i += kStep) {
      const auto bytes = hn::LoadU(d, &corrections[i]);
      const auto zero = hn::Eq(bytes, hn::Zero(d));
      if (hn::AllTrue(d, zero)) continue;
      const auto whole = hn::Eq(bytes, hn::Set(d, kException));
      if (hn::AllTrue(d, whole) && exceptions_.size() >= kStep * sizeof(T)) {
        std::memcpy(elements + i * sizeof(T), exceptions_.data(), kStep * sizeof(T));
        exceptions_ = exceptions_.subspan(kStep * sizeof(T));
        continue;
      }
      if (!hn::AllTrue(d, hn::Or(zero, whole))) add_step(&corrections[i], elements + i * sizeof(T));
      std::array<uint8_t, sizeof(uint64_t)> marks{};
      hn::StoreMaskBits(d, whole, marks.data());
      if (!replace(load_le<uint64_t>(marks.data()), elements + i * sizeof(T))) return false;
    }
#endif
    for (; i < corrections.size(); ++i) {
      uint8_t* const element = elements + i * sizeof(T);
      if (corrections[i] == kException) {
        if (!replace(1, element)) return false;
      } else {
        const auto sum = static_cast<T>(in_order(load_le<T>(element), big_endian_) +
                                        from_zigzag<T>(corrections[i]));
        store_le(element, in_order(sum, big_endian_));
      }
    }
    return true;
  }

  [[nodiscard]] bool used_all() const { return exceptions_.empty(); }

 private:
  // Puts an exception in the place of each element whose bit is set.
  HWY_INLINE bool replace(uint64_t marks, uint8_t* elements) {
    const size_t size = hwy::PopCount(marks) * sizeof(T);
    if (size > exceptions_.size()) return false;
    for (const uint8_t* next = exceptions_.data(); marks != 0; marks &= marks - 1) {
      store_le(elements + std::countr_zero(marks) * sizeof(T), load_le<T>(next));
      next += sizeof(T);
    }
    exceptions_ = exceptions_.subspan(size);
    return true;
  }

#if !HFL_TARGET_IS_SCALAR
  using ByteLanes = hn::ScalableTag<uint8_t>;
  static constexpr size_t kStep = hn::MaxLanes(ByteLanes());

  // An exception's mark is added like any other correction, and the element replaced afterwards.
  HWY_INLINE void add_step(const uint8_t* corrections, uint8_t* elements) const {
    const hn::ScalableTag<T> d;
    const auto order = order_shuffle(d, big_endian_);
    for (size_t i = 0; i < kStep; i += hn::MaxLanes(d)) {
      const auto zigzag = load_widened<uint8_t>(d, corrections + i);
      const auto signs = hn::Sub(hn::Zero(d), hn::And(zigzag, hn::Set(d, 1)));
      const auto numbers =
          hn::TableLookupBytes(load_widened<T>(d, elements + i * sizeof(T)), order);
      const auto sums = hn::Add(numbers, hn::Xor(hn::ShiftRight<1>(zigzag), signs));
      store_narrowed<T>(hn::TableLookupBytes(sums, order), d, elements + i * sizeof(T));
    }
  }
#endif

  Bytes exceptions_;
  bool big_endian_;
};

// Whether the divisor and all numerators are exact in binary32. Those of the encoder always are.
bool exact_in_binary32(const Scale& scale, Bytes integers, size_t integer_width) {
  constexpr uint64_t kLimit = numerator_limit(4);
  const uint64_t lifted = scale.base + kLimit;
  if (scale.divisor >> std::countr_zero(scale.divisor) > kLimit || lifted > 2 * kLimit)
    return false;
  const uint64_t most = (2 * kLimit - lifted) / std::max<uint64_t>(scale.step, 1);
  return most >> (8 * integer_width) != 0 || integer_range(integers, integer_width).most <= most;
}

template <class T, NumberForm kForm>
struct Restorer {
  template <class Integer>
  static HWY_NOINLINE void compute(Scale scale, [[maybe_unused]] bool by_vectors,
                                   const uint8_t* integers, size_t count, uint8_t* elements) {
    const auto divisor = static_cast<double>(scale.divisor);
    size_t i = 0;
#if !HFL_TARGET_IS_SCALAR
    const hn::ScalableTag<T> d;
    using Floats = DivisorTag<decltype(d)>;
    const auto order = order_shuffle(d, scale.big_endian);
    const auto base = hn::Set(d, static_cast<T>(scale.base));
    const auto step = hn::Set(d, static_cast<T>(scale.step));
    const auto divisors = hn::Set(Floats(), static_cast<hn::TFromD<Floats>>(divisor));
    // Whole numbers are common, and the division is the slowest instruction here.
    const auto loop = [&](auto divides) HWY_ATTR {
      for (; i + hn::MaxLanes(d) <= count; i += hn::MaxLanes(d)) {
        const auto steps = load_widened<Integer>(d, integers + i * sizeof(Integer));
        const auto numerators = hn::Add(base, multiply<sizeof(Integer) < 8>(d, steps, step));
        const auto numbers = elements_for<kForm, decltype(divides)::value>(d, numerators, divisors);
        store_narrowed<T>(hn::TableLookupBytes(numbers, order), d, elements + i * sizeof(T));
      }
    };
    if (by_vectors) {
      kForm == NumberForm::kFloat&& scale.divisor == 1 ? loop(std::false_type())
                                                       : loop(std::true_type());
    }
#endif
    for (; i < count; ++i) {
      const uint64_t steps = load_le<Integer>(integers + i * sizeof(Integer));
      const T number = element_for<T, kForm>(scale.base + steps * scale.step, divisor);
      store_le(elements + i * sizeof(T), in_order(number, scale.big_endian));
    }
  }

  static auto compute_for(size_t integer_width) {
    if constexpr (sizeof(T) >= 8) {
      if (integer_width == 8) return compute<uint64_t>;
    }
    if constexpr (sizeof(T) >= 4) {
      if (integer_width == 4) return compute<uint32_t>;
    }
    if (integer_width == 2) return compute<uint16_t>;
    return compute<uint8_t>;
  }

  static bool run(const Scale& scale, Bytes integers, size_t integer_width, Bytes corrections,
                  Bytes exceptions, MutableBytes elements) {
    constexpr size_t kTileCount = kElementTileSize / sizeof(T);
    const bool by_vectors = kForm == NumberForm::kInteger || sizeof(T) == 8 ||
                            exact_in_binary32(scale, integers, integer_width);
    const auto compute_tile = compute_for(integer_width);
    Corrector<T> corrector(exceptions, scale.big_endian);
    const size_t count = elements.size() / sizeof(T);
    for (size_t first = 0; first < count; first += kTileCount) {
      const size_t taken = std::min(kTileCount, count - first);
      uint8_t* const tile = &elements[first * sizeof(T)];
      compute_tile(scale, by_vectors, &integers[first * integer_width], taken, tile);
      if (!corrections.empty() && !corrector.run(corrections.subspan(first, taken), tile)) {
        return false;
      }
    }
    return corrector.used_all();
  }
};

}  // namespace

bool restore_kernel(Bytes integers, size_t integer_width, Bytes corrections, Bytes exceptions,
                    const Scale& scale, MutableBytes elements) {
  return run_for_scale<Restorer>(scale, integers, integer_width, corrections, exceptions, elements);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(restore_kernel);

bool restore_scaled(Bytes integers, size_t integer_width, Bytes corrections, Bytes exceptions,
                    const Scale& scale, MutableBytes elements) {
  HFL_ASSERT(!elements.empty() && integer_width <= scale.width);
  HFL_ASSERT(integers.size() * scale.width == elements.size() * integer_width);
  HFL_ASSERT(corrections.empty() || corrections.size() * scale.width == elements.size());
  const DefaultFloatEnvironment environment;
  return HFL_DISPATCH(restore_kernel)(integers, integer_width, corrections, exceptions, scale,
                                      elements);
}

}  // namespace hufflane::simd
#endif
