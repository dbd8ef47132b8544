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
#include "simd/sparse/hold-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

// Puts native elements into their stored form.
template <class T>
class Reorder {
 public:
  Reorder(const ElementFormat& format, MutableBytes elements)
      : format_(format), elements_(elements) {
    for (size_t lane = 0; lane < kStep && !format.is_native(); ++lane) {
      for (size_t k = 0; k < format.width; ++k) {
        shuffle_[lane * format.width + stored_place(format, k)] =
            static_cast<uint8_t>(lane * sizeof(T) + k);
      }
    }
  }

  // `lanes` may be in the place of the elements from `first` on, if the widths agree.
  HWY_NOINLINE void run(Bytes lanes, size_t first) const {
    const size_t width = format_.width;
    const size_t count = lanes.size() / sizeof(T);
    const MutableBytes out = elements_.subspan(first * width);
    size_t done = 0;
#if !HFL_TARGET_IS_SCALAR
    if (width == sizeof(T)) {
      done = shuffle_vectors<sizeof(T)>(ByteTag(), lanes.data(), count, out.data());
    } else if constexpr (sizeof(T) == 4) {
      // Each 3-byte element is stored with a byte more, which the next step overwrites. The last
      // few have no room for that.
      constexpr size_t kWithoutRoom = 3;
      const size_t room = out.size() / width;
      done = shuffle_vectors<3>(hn::CappedTag<uint8_t, 32>(), lanes.data(),
                                std::min(count, room - std::min(room, kWithoutRoom)), out.data());
    }
#endif
    for (; done < count; ++done) {
      const T value = load_le<T>(&lanes[done * sizeof(T)]);
      for (size_t k = 0; k < width; ++k) {
        out[done * width + stored_place(format_, k)] = static_cast<uint8_t>(value >> (8 * k));
      }
    }
  }

 private:
  static constexpr size_t kStep = sizeof(ByteShuffle) / sizeof(T);

#if !HFL_TARGET_IS_SCALAR
  // Returns how many elements it took.
  template <size_t kWidth, class D>
  HWY_INLINE size_t shuffle_vectors(D d, const uint8_t* lanes, size_t count, uint8_t* out) const {
    constexpr size_t kCount = hn::MaxLanes(D()) / sizeof(T);
    const auto shuffle = hn::LoadDup128(d, shuffle_.data());
    size_t done = 0;
    HWY_UNROLL(4)
    for (; done + kCount <= count; done += kCount) {
      const auto bytes = hn::TableLookupBytes(hn::LoadU(d, lanes + done * sizeof(T)), shuffle);
      if constexpr (kWidth == 3 && kCount > kStep) {
        // Closes the gap between the two blocks.
        const hn::Repartition<uint32_t, D> quads;
        constexpr std::array<uint32_t, 8> kClosed = {0, 1, 2, 4, 5, 6, 7, 7};
        const auto closed = hn::TableLookupLanes(hn::BitCast(quads, bytes),
                                                 hn::SetTableIndices(quads, kClosed.data()));
        hn::StoreU(hn::BitCast(d, closed), d, out + done * kWidth);
      } else {
        hn::StoreU(bytes, d, out + done * kWidth);
      }
    }
    return done;
  }
#endif

  ElementFormat format_;
  MutableBytes elements_;
  alignas(16) ByteShuffle shuffle_{};
};

// A tile goes through all stages at once: its planes are spelled out and joined, each delta is
// summed, and the elements are reordered. The sums work in place and read their own results a lag
// back, so each stage stays that far behind the one before.
template <class T>
struct JoinTiles {
  static constexpr size_t kTileCount = kElementTileSize / sizeof(T);
  // At either end, for join_marked.
  static constexpr size_t kTileMargin = sizeof(T) == 1 ? 64 : 0;
  using PlaneTiles = std::array<std::array<uint8_t, kTileCount + 2 * kTileMargin>, sizeof(T)>;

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

  static bool is_zero_for(const PlaneSource& source, size_t count) {
    if (source.mask == nullptr) return source.common == 0 && source.others.empty();
    uint64_t marks = source.common;
    for (size_t at = 0; at < mask_room(count); at += sizeof marks) {
      marks |= load_le<uint64_t>(source.mask + at);
    }
    return marks == 0;
  }

  static bool is_narrow_for(const PlaneSources& sources, size_t count) {
    for (size_t k = kNarrowPlanes; k < sizeof(T); ++k) {
      if (!is_zero_for(sources[k], count)) return false;
    }
    return true;
  }

  // The planes from `needed` on are zero in this tile, and are only passed over.
  static Planes spell_out(PlaneSources& sources, size_t needed, size_t first, size_t count,
                          PlaneTiles& tiles) {
    Planes planes{};
    for (size_t k = 0; k < sizeof(T); ++k) {
      PlaneSource& source = sources[k];
      planes[k] = tiles[k].data();
      if (source.mask != nullptr && k >= needed) {
        source.mask += mask_size(count);
      } else if (source.mask != nullptr) {
        expand_front(source, {tiles[k].data(), count});
      } else if (!source.others.empty()) {
        planes[k] = &source.others[first];
      } else if (first == 0) {
        std::memset(tiles[k].data(), source.common, count);
      }
    }
    return planes;
  }

#if HFL_TARGET_IS_AVX2_SSE_NEON
  // A running sum of bytes changes only where a residual is not zero. So only those are summed, and
  // each result is then held up to the next.
  static void join_marked(JoinSteps steps, PlaneSource& source, uint8_t* tile, JoinedSums& sums,
                          MutableBytes out) {
    static_assert(kHeldReach <= kTileMargin);
    const size_t marked = count_others(source.mask, out.size());
    uint8_t* const values = tile + kTileMargin;
    values[-1] = sums[0][0];
    join(steps, {source.others.data()}, marked, sums, values);
    expand_held(source.mask, values - 1, out);
    source.mask += mask_size(out.size());
    source.others = source.others.subspan(marked);
  }
#endif

  static void join_tile(const Joiner& joiner, PlaneSources& sources, size_t first, size_t count,
                        PlaneTiles& tiles, JoinedSums& sums, uint8_t* out) {
#if HFL_TARGET_IS_AVX2_SSE_NEON
    if constexpr (sizeof(T) == 1) {
      if (joiner.sums_only_marked)
        return join_marked(joiner.run, sources[0], tiles[0].data(), sums, {out, count});
    }
#endif
    const bool is_narrow = joiner.run_narrow != nullptr && is_narrow_for(sources, count);
    const Planes planes =
        spell_out(sources, is_narrow ? kNarrowPlanes : sizeof(T), first, count, tiles);
    join(is_narrow ? joiner.run_narrow : joiner.run, planes, count, sums, out);
  }

  static void run(const ElementFormat& format, PlaneSources sources, MutableBytes elements,
                  uint8_t* room) {
    if (format.width == 3) sources[3] = {};
    uint8_t* const lanes = format.width == 3 ? room : elements.data();
    const size_t count = elements.size() / format.width;
    const size_t deltas = format.delta_count();
    const auto lag_of = [&](size_t delta) { return format.distances[delta] * sizeof(T); };
    const Joiner joiner = choose_joiner<T>(format, sources[0]);
    JoinedSums sums{};
    const Reorder<T> reorder(format, elements);
    alignas(64) PlaneTiles tiles;
    std::array<size_t, kMaxDeltas + 1> done{};  // bytes of `lanes`, by each sum and the reordering
    for (size_t first = 0; first < count; first += kTileCount) {
      const size_t taken = std::min(kTileCount, count - first);
      if (format.width == 3 && joiner.summed == deltas) {
        // No sum looks back, so each tile can take the same place.
        join_tile(joiner, sources, first, taken, tiles, sums, room);
        reorder.run({room, taken * sizeof(T)}, first);
        continue;
      }
      join_tile(joiner, sources, first, taken, tiles, sums, lanes + first * sizeof(T));
      size_t ready = (first + taken) * sizeof(T);
      for (size_t delta = joiner.summed; delta < deltas; ++delta) {
        extend_running_sum<T>(lanes, lag_of(delta), done[delta], ready);
        done[delta] = ready;
        if (first + taken == count) continue;
        ready = (ready - std::min(ready, lag_of(delta))) / kSumGrain * kSumGrain;
      }
      if (!format.is_native())
        reorder.run({lanes + done.back(), lanes + ready}, done.back() / sizeof(T));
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
