#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/planes/planes_common.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/planes_join.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/planes/running_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Planes = std::array<const uint8_t*, kMaxElementWidth>;

// Turns planes into residuals.
template <class T, Recoding kRecoding>
struct Join {
  static constexpr size_t kWidth = sizeof(T);

  static HWY_INLINE void one_element(const Planes& planes, uint8_t* elements, size_t index) {
    T value = 0;
    for (size_t k = 0; k < kWidth; ++k) value |= static_cast<T>(T{planes[k][index]} << (8 * k));
    if constexpr (kRecoding == Recoding::kMoveSign) value = rotate_top_16_bits(value, -1);
    if constexpr (kRecoding == Recoding::kFold) value = fold_residual(value);
    if constexpr (kRecoding == Recoding::kZigzag) value = from_zigzag(value);
    store_le(elements + index * kWidth, value);
  }

#if !HFL_TARGET_IS_SCALAR
  using D = hn::ScalableTag<uint8_t>;
  using V = hn::Vec<D>;
  using Vectors = V[kWidth];  // GCC cannot construct a std::array of NEON vectors
  static constexpr size_t kStep = hn::MaxLanes(D());

  // Highway interleaves within 16-byte blocks; with AVX-512 this puts the blocks in order as well.
  static HWY_INLINE void zip(V even, V odd, V& front, V& back) {
    const V lower = hn::InterleaveLower(D(), even, odd);
    const V upper = hn::InterleaveUpper(D(), even, odd);
#if HWY_TARGET == HWY_AVX3_DL
    front.raw = _mm512_permutex2var_epi64(lower.raw, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11),
                                          upper.raw);
    back.raw = _mm512_permutex2var_epi64(lower.raw, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15),
                                         upper.raw);
#else
    front = lower;
    back = upper;
#endif
  }

  // Each round alternates the bytes of the front half with those of the back half.
  template <size_t kWays>
  static HWY_INLINE void interleave(Vectors& v) {
    if constexpr (kWays > 1) {
      Vectors out;
      for (size_t k = 0; k < kWidth / 2; ++k) {
        zip(v[k], v[kWidth / 2 + k], out[2 * k], out[2 * k + 1]);
      }
      for (size_t k = 0; k < kWidth; ++k) v[k] = out[k];
      interleave<kWays / 2>(v);
    }
  }

  // Shifts each byte right by one; the low bit of `above` comes in at the top.
  static HWY_INLINE V shift_in(V above, V bytes) {
    const D d;
    const hn::Repartition<uint16_t, D> words;
    const V incoming = hn::BitCast(d, hn::ShiftLeft<7>(hn::BitCast(words, above)));
    const V kept = hn::BitCast(d, hn::ShiftRight<1>(hn::BitCast(words, bytes)));
    const V top_bit = hn::Set(d, 0x80);
    return hn::Or(hn::And(top_bit, incoming), hn::AndNot(top_bit, kept));
  }

  static HWY_INLINE void one_step(const Planes& planes, uint8_t* elements, size_t index) {
    const D d;
    Vectors v;
    for (size_t k = 0; k < kWidth; ++k) v[k] = hn::LoadU(d, planes[k] + index);
    const V top = v[kWidth - 1];
    if constexpr (kRecoding == Recoding::kMoveSign) {
      v[kWidth - 1] = shift_in(v[kWidth - 2], top);
      v[kWidth - 2] = shift_in(top, v[kWidth - 2]);
    }
    if constexpr (kRecoding == Recoding::kFold) {
      const auto negative = hn::BroadcastSignBit(hn::BitCast(hn::RebindToSigned<D>(), top));
      for (size_t k = 0; k + 1 < kWidth; ++k) v[k] = hn::Xor(v[k], hn::BitCast(d, negative));
    }
    interleave<kWidth>(v);
#if HWY_TARGET == HWY_AVX2
    // The lower blocks hold the first half of the elements, and the upper ones the second.
    if constexpr (kWidth > 1) {
      Vectors ordered;
      for (size_t k = 0; k < kWidth / 2; ++k) {
        ordered[k] = hn::ConcatLowerLower(d, v[2 * k + 1], v[2 * k]);
        ordered[kWidth / 2 + k] = hn::ConcatUpperUpper(d, v[2 * k + 1], v[2 * k]);
      }
      for (size_t k = 0; k < kWidth; ++k) v[k] = ordered[k];
    }
#endif
    if constexpr (kRecoding == Recoding::kZigzag) {
      const hn::Repartition<T, D> lanes;
      for (size_t k = 0; k < kWidth; ++k) {
        const auto value = hn::BitCast(lanes, v[k]);
        const auto signs = hn::Sub(hn::Zero(lanes), hn::And(value, hn::Set(lanes, 1)));
        v[k] = hn::BitCast(d, hn::Xor(hn::ShiftRight<1>(value), signs));
      }
    }
    for (size_t k = 0; k < kWidth; ++k) hn::StoreU(v[k], d, elements + index * kWidth + k * kStep);
  }
#endif

  // `planes` is a copy, so that byte stores cannot alias its pointers.
  static void run(Planes planes, uint8_t* elements, size_t count) {
#if !HFL_TARGET_IS_SCALAR
    if (count >= kStep) {
      const size_t last = count - kStep;
      for (size_t i = 0; i < last; i += kStep) one_step(planes, elements, i);
      one_step(planes, elements, last);  // may overlap the step before
      return;
    }
#endif
    for (size_t i = 0; i < count; ++i) one_element(planes, elements, i);
  }
};

// Puts native elements into their stored form. `lanes` may be `elements` if the widths agree.
template <class T>
class Reorder {
 public:
  Reorder(const ElementFormat& format, const uint8_t* lanes, MutableBytes elements)
      : format_(format), lanes_(lanes), elements_(elements) {
    for (size_t lane = 0; lane < kStep && !format.is_native(); ++lane) {
      for (size_t k = 0; k < format.width; ++k) {
        shuffle_[lane * format.width + stored_place(format, k)] =
            static_cast<uint8_t>(lane * sizeof(T) + k);
      }
    }
  }

  HWY_NOINLINE void run(size_t first, size_t end) const {
    const size_t width = format_.width;
    const uint8_t* const lanes = lanes_;
    const MutableBytes out = elements_;
#if !HFL_TARGET_IS_SCALAR
    if (width == sizeof(T)) {
      first = shuffle_vectors(hn::ScalableTag<uint8_t>(), sizeof(T), first, end);
    } else {
      // Four 3-byte elements are stored with four bytes more, which the next step overwrites. The
      // last two elements have no room for that.
      const size_t count = out.size() / width;
      first = shuffle_vectors(hn::Full128<uint8_t>(), 3, first,
                              std::min(end, count - std::min<size_t>(count, 2)));
    }
#endif
    for (; first < end; ++first) {
      const T value = load_le<T>(lanes + first * sizeof(T));
      for (size_t k = 0; k < width; ++k) {
        out[first * width + stored_place(format_, k)] = static_cast<uint8_t>(value >> (8 * k));
      }
    }
  }

 private:
  static constexpr size_t kStep = sizeof(ByteShuffle) / sizeof(T);

#if !HFL_TARGET_IS_SCALAR
  // Returns where it stopped.
  template <class D>
  HWY_INLINE size_t shuffle_vectors(D d, size_t width, size_t first, size_t end) const {
    constexpr size_t kCount = hn::MaxLanes(D()) / sizeof(T);
    const auto shuffle = hn::LoadDup128(d, shuffle_.data());
    const uint8_t* const lanes = lanes_;
    uint8_t* const out = elements_.data();
    HWY_UNROLL(4)
    for (; first + kCount <= end; first += kCount) {
      const auto bytes = hn::LoadU(d, lanes + first * sizeof(T));
      hn::StoreU(hn::TableLookupBytes(bytes, shuffle), d, out + first * width);
    }
    return first;
  }
#endif

  ElementFormat format_;
  const uint8_t* lanes_;
  MutableBytes elements_;
  alignas(16) ByteShuffle shuffle_{};
};

// A tile goes through all stages at once: its planes are spelled out and joined, each delta is
// summed, and the elements are reordered. The sums work in place and read their own results a lag
// back, so each stage stays that far behind the one before.
template <class T>
struct JoinTiles {
  static constexpr size_t kTileCount = kElementTileSize / sizeof(T);
  using PlaneTiles = std::array<std::array<uint8_t, kTileCount>, sizeof(T)>;

  static auto join_for(Recoding recoding) {
    if constexpr (sizeof(T) > 1) {
      if (recoding == Recoding::kMoveSign) return Join<T, Recoding::kMoveSign>::run;
      if (recoding == Recoding::kFold) return Join<T, Recoding::kFold>::run;
    }
    return recoding == Recoding::kZigzag ? Join<T, Recoding::kZigzag>::run
                                         : Join<T, Recoding::kNone>::run;
  }

  static Planes spell_out(PlaneSources& sources, size_t first, size_t count, PlaneTiles& tiles) {
    Planes planes{};
    for (size_t k = 0; k < sizeof(T); ++k) {
      PlaneSource& source = sources[k];
      planes[k] = tiles[k].data();
      if (source.mask != nullptr) {
        expand_front(source, {tiles[k].data(), count});
      } else if (!source.others.empty()) {
        planes[k] = &source.others[first];
      } else if (first == 0) {
        std::memset(tiles[k].data(), source.common, count);
      }
    }
    return planes;
  }

  static void run(const ElementFormat& format, PlaneSources sources, MutableBytes elements,
                  uint8_t* room) {
    if (format.width == 3) sources[3] = {};
    uint8_t* const lanes = format.width == 3 ? room : elements.data();
    const size_t count = elements.size() / format.width;
    const size_t deltas = format.delta_count();
    const auto lag_of = [&](size_t delta) { return format.distances[delta] * sizeof(T); };
    const auto join = join_for(format.recoding);
    const Reorder<T> reorder(format, lanes, elements);
    alignas(64) PlaneTiles tiles;
    std::array<size_t, kMaxDeltas + 1> done{};  // bytes of `lanes`, by each sum and the reordering
    for (size_t first = 0; first < count; first += kTileCount) {
      const size_t taken = std::min(kTileCount, count - first);
      join(spell_out(sources, first, taken, tiles), lanes + first * sizeof(T), taken);
      size_t ready = (first + taken) * sizeof(T);
      for (size_t delta = 0; delta < deltas; ++delta) {
        extend_running_sum<T>(lanes, lag_of(delta), done[delta], ready);
        done[delta] = ready;
        if (first + taken == count) continue;
        ready = (ready - std::min(ready, lag_of(delta))) / kSumGrain * kSumGrain;
      }
      if (!format.is_native()) reorder.run(done.back() / sizeof(T), ready / sizeof(T));
      done.back() = ready;
    }
  }
};

void join_kernel(const PlaneSources& planes, const ElementFormat& format, MutableBytes elements,
                 uint8_t* room) {
  run_for_width<JoinTiles>(format, planes, elements, room);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(join_kernel);

void join_planes(const PlaneSources& planes, const ElementFormat& format, MutableBytes elements,
                 uint8_t* room) {
  HFL_ASSERT(elements.size() % format.width == 0);
  HFL_DISPATCH(join_kernel)(planes, format, elements, room);
}

}  // namespace hufflane::simd
#endif
