// Turns planes into elements, a vector of each plane at a time. The deltas of one or two channels
// are summed on the way, while the elements are in registers.
#if defined(HFL_SIMD_JOIN_STEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HFL_SIMD_JOIN_STEPS_INL_H
#undef HFL_SIMD_JOIN_STEPS_INL_H
#else
#define HFL_SIMD_JOIN_STEPS_INL_H
#endif

#include "simd/planes/planes_common.h"
#include "simd/planes/short_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

using Planes = std::array<const uint8_t*, kMaxElementWidth>;

inline constexpr size_t kMostJoinedSums = 2;
// Where each sum stands between two calls; zeros at first.
using JoinedSums = std::array<std::array<uint8_t, 64>, kMostJoinedSums>;

// `count` is a multiple of kJoinStep. `planes` is a copy, so that byte stores cannot alias it.
using JoinSteps = void (*)(Planes planes, size_t count, JoinedSums& sums, uint8_t* elements);

// Wide elements mostly have residuals that fit this many planes.
inline constexpr size_t kNarrowPlanes = 2;

struct Joiner {
  JoinSteps run;
  size_t summed;                   // of the format's first deltas
  JoinSteps run_narrow = nullptr;  // reads only kNarrowPlanes, and takes the others for zero
  bool sums_only_marked = false;   // `run` is for the other bytes of a sparse plane
};

#if HFL_TARGET_IS_SCALAR

inline constexpr size_t kJoinStep = 1;

template <class T, Recoding kRecoding>
void join_steps(Planes planes, size_t count, JoinedSums& /*sums*/, uint8_t* elements) {
  for (size_t i = 0; i < count; ++i) {
    T value = 0;
    for (size_t k = 0; k < sizeof(T); ++k) value |= static_cast<T>(T{planes[k][i]} << (8 * k));
    if constexpr (kRecoding == Recoding::kMoveSign) value = rotate_top_16_bits(value, -1);
    if constexpr (kRecoding == Recoding::kFold) value = fold_residual(value);
    if constexpr (kRecoding == Recoding::kZigzag) value = from_zigzag(value);
    store_le(elements + i * sizeof(T), value);
  }
}

#else

inline constexpr size_t kJoinStep = hn::MaxLanes(ByteTag());

// Shifts each byte right by one; the low bit of `above` comes in at the top.
HWY_INLINE ByteVector shift_in(ByteVector above, ByteVector bytes) {
  const ByteTag d;
  const hn::Repartition<uint16_t, ByteTag> words;
  const ByteVector incoming = hn::BitCast(d, hn::ShiftLeft<7>(hn::BitCast(words, above)));
  const ByteVector kept = hn::BitCast(d, hn::ShiftRight<1>(hn::BitCast(words, bytes)));
  const ByteVector top_bit = hn::Set(d, 0x80);
  return hn::Or(hn::And(top_bit, incoming), hn::AndNot(top_bit, kept));
}

template <class T>
HWY_INLINE ByteVector undo_zigzag(ByteVector bytes) {
  const hn::Repartition<T, ByteTag> lanes;
  const auto values = hn::BitCast(lanes, bytes);
  const auto signs = hn::Sub(hn::Zero(lanes), hn::And(values, hn::Set(lanes, 1)));
  return hn::BitCast(ByteTag(), hn::Xor(hn::ShiftRight<1>(values), signs));
}

// From a vector of each plane to as many of residuals.
template <class T, Recoding kRecoding>
HWY_INLINE void to_residuals(ByteVector (&v)[sizeof(T)]) {
  constexpr size_t kWidth = sizeof(T);
  const ByteVector top = v[kWidth - 1];
  if constexpr (kRecoding == Recoding::kMoveSign) {
    v[kWidth - 1] = shift_in(v[kWidth - 2], top);
    v[kWidth - 2] = shift_in(top, v[kWidth - 2]);
  }
  if constexpr (kRecoding == Recoding::kFold) {
    const auto negative = hn::BroadcastSignBit(hn::BitCast(hn::RebindToSigned<ByteTag>(), top));
    for (size_t k = 0; k + 1 < kWidth; ++k) v[k] = hn::Xor(v[k], hn::BitCast(ByteTag(), negative));
  }
  interleave<1, kWidth>(v);
  if constexpr (kRecoding == Recoding::kZigzag) {
    for (ByteVector& vector : v) vector = undo_zigzag<T>(vector);
  }
}

// The first kFrom vectors hold signed numbers of that many bytes. Afterwards all kTo hold them.
template <size_t kFrom, size_t kTo>
HWY_INLINE void widen(ByteVector (&v)[kTo]) {
  if constexpr (kFrom < kTo) {
    const hn::Repartition<hwy::SignedFromSize<kFrom>, ByteTag> numbers;
    for (size_t k = kFrom; k-- != 0;) {
      const auto signs = hn::BroadcastSignBit(hn::BitCast(numbers, v[k]));
      zip<kFrom>(v[k], hn::BitCast(ByteTag(), signs), v[2 * k], v[2 * k + 1]);
    }
    widen<2 * kFrom>(v);
  }
}

template <class T, Recoding kRecoding>
void join_steps(Planes planes, size_t count, JoinedSums& /*sums*/, uint8_t* elements) {
  for (size_t i = 0; i < count; i += kJoinStep) {
    ByteVector v[sizeof(T)];
    for (size_t k = 0; k < sizeof(T); ++k) v[k] = hn::LoadU(ByteTag(), planes[k] + i);
    to_residuals<T, kRecoding>(v);
    store_interleaved(v, elements + i * sizeof(T));
  }
}

// A sum along a vector takes a dozen instructions, and one across vectors takes one. So the samples
// are dealt out to the step's vectors like cards, and only their totals are summed along a vector.
template <class T, size_t kChannels>
struct DealtSamples {
  static constexpr size_t kWidth = sizeof(T);
  static constexpr size_t kLag = kChannels * kWidth;
  static constexpr size_t kInBlock = kPermutedSize / kLag;
  using Sum = ShortSum<T, std::countr_zero(kInBlock), true>;
  using Vectors = ByteVector[kWidth];

  // The order of a plane's bytes that makes to_residuals deal.
  alignas(64) static constexpr Permutation kDeal = [] {
    Permutation order{};
    for (size_t at = 0; at < order.size(); ++at) {
      const size_t sample = at / kChannels;
      order[at] = static_cast<uint8_t>(
          (sample % kInBlock * kWidth + sample / kInBlock) * kChannels + at % kChannels);
    }
    return order;
  }();

  static HWY_INLINE void add_up(Vectors& v, Sum& sum) {
    for (size_t k = 1; k < kWidth; ++k) v[k] = add_elements<T>(v[k], v[k - 1]);
    const ByteVector last = sum(v[kWidth - 1]);
    const ByteVector before = subtract_elements<T>(last, v[kWidth - 1]);
    for (size_t k = 0; k + 1 < kWidth; ++k) v[k] = add_elements<T>(v[k], before);
    v[kWidth - 1] = last;
  }

  // Where a block has fewer samples than there are vectors, it takes them from that many.
  static HWY_INLINE void collect(Vectors& dealt, uint8_t* elements) {
    constexpr size_t kGroup = std::min(kWidth, kInBlock);
    constexpr size_t kGroups = kWidth / kGroup;
    Vectors ordered;
    for (size_t group = 0; group < kGroups; ++group) {
      interleave<kLag, kGroup>(dealt + group * kGroup);
      for (size_t k = 0; k < kGroup; ++k) ordered[k * kGroups + group] = dealt[group * kGroup + k];
    }
    store_interleaved(ordered, elements);
  }

  template <size_t kPlanes>
  static HWY_INLINE void deal(const Planes& planes, size_t at, Vectors& v) {
    ByteVector narrow[kPlanes];
    for (size_t k = 0; k < kPlanes; ++k) {
      narrow[k] = hn::LoadU(ByteTag(), planes[k] + at);
      if constexpr (kWidth > 1) narrow[k] = pick(narrow[k], in_each_block(kDeal.data()));
    }
    to_residuals<hwy::UnsignedFromSize<kPlanes>, Recoding::kZigzag>(narrow);
    for (size_t k = 0; k < kPlanes; ++k) v[k] = narrow[k];
    widen<kPlanes>(v);
  }

  // A step is one long chain of instructions. So the next is dealt while this one's sums finish.
  template <size_t kSums, size_t kPlanes>
  static void join(Planes planes, size_t count, JoinedSums& sums, uint8_t* elements) {
    if (count == 0) return;
    Sum first(kLag, sums[0].data());
    Sum second(kLag, sums[1].data());
    const size_t last = count - kJoinStep;
    Vectors v;
    deal<kPlanes>(planes, 0, v);
    for (size_t i = 0;; i += kJoinStep) {
      add_up(v, first);
      if constexpr (kSums > 1) add_up(v, second);
      if (i == last) break;
      Vectors next;
      deal<kPlanes>(planes, i + kJoinStep, next);
      collect(v, elements + i * kWidth);
      for (size_t k = 0; k < kWidth; ++k) v[k] = next[k];
    }
    collect(v, elements + last * kWidth);
    first.save(sums[0].data());
    second.save(sums[1].data());
  }

  template <size_t kSums>
  static Joiner joiner_with() {
    Joiner joiner{join<kSums, kWidth>, kSums};
    if constexpr (kWidth > kNarrowPlanes) joiner.run_narrow = join<kSums, kNarrowPlanes>;
    return joiner;
  }

  static Joiner joiner_for(const Distances& distances) {
    return distances[1] == kChannels ? joiner_with<2>() : joiner_with<1>();
  }
};

#endif

template <class T>
Joiner choose_joiner(const ElementFormat& format, [[maybe_unused]] const PlaneSource& lowest) {
  if constexpr (sizeof(T) > 1) {
    if (format.recoding == Recoding::kMoveSign) return {join_steps<T, Recoding::kMoveSign>, 0};
    if (format.recoding == Recoding::kFold) return {join_steps<T, Recoding::kFold>, 0};
  }
  if (format.recoding != Recoding::kZigzag) return {join_steps<T, Recoding::kNone>, 0};
#if !HFL_TARGET_IS_SCALAR
  if constexpr (sizeof(T) == 1 && HFL_TARGET_IS_AVX2_SSE_NEON) {
    if (format.distances[0] == 1 && lowest.mask != nullptr && lowest.common == 0) {
      return {DealtSamples<T, 1>::template join<1, 1>, 1, nullptr, true};
    }
  }
  if (format.distances[0] == 1) return DealtSamples<T, 1>::joiner_for(format.distances);
  if constexpr (sizeof(T) < kMaxElementWidth) {
    if (format.distances[0] == 2) return DealtSamples<T, 2>::joiner_for(format.distances);
  }
#endif
  return {join_steps<T, Recoding::kZigzag>, 0};
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
