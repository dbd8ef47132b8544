#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/planes/planes_common.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/planes/planes_join.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/planes/join_steps-inl.h"
#include "simd/planes/running_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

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

  // The elements after the last whole step go through a padded copy.
  static void join(JoinSteps steps, Planes planes, size_t count, JoinedSums& sums, uint8_t* out) {
    const size_t whole = count / kJoinStep * kJoinStep;
    steps(planes, whole, sums, out);
    if (whole == count) return;
    std::array<std::array<uint8_t, kJoinStep>, sizeof(T)> padded{};
    for (size_t k = 0; k < sizeof(T); ++k) {
      copy_bytes({planes[k] + whole, count - whole}, padded[k].data());
      planes[k] = padded[k].data();
    }
    std::array<uint8_t, kJoinStep * sizeof(T)> last;
    steps(planes, kJoinStep, sums, last.data());
    copy_bytes({last.data(), (count - whole) * sizeof(T)}, out + whole * sizeof(T));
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
    const Joiner joiner = choose_joiner<T>(format);
    JoinedSums sums{};
    const Reorder<T> reorder(format, lanes, elements);
    alignas(64) PlaneTiles tiles;
    std::array<size_t, kMaxDeltas + 1> done{};  // bytes of `lanes`, by each sum and the reordering
    for (size_t first = 0; first < count; first += kTileCount) {
      const size_t taken = std::min(kTileCount, count - first);
      join(joiner.run, spell_out(sources, first, taken, tiles), taken, sums, lanes + first * sizeof(T));
      size_t ready = (first + taken) * sizeof(T);
      for (size_t delta = joiner.summed; delta < deltas; ++delta) {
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
