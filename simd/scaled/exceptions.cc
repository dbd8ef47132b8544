// Exceptions come in runs, such as the land in a field of the sea, and the end of each loop over a
// run is mispredicted. So a word of marks gives the runs, and one loop of whole vectors serves both
// the elements and their integers.
#include "simd/scaled/exceptions.h"

#include "simd/target/dispatch.h"

#include "simd/ops/assert.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/scaled/exceptions.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/scaled/numbers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

template <class T, class Integer>
struct ExceptionTaker {
  HWY_INLINE void take_each(size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      if (corrections[i] != kException) continue;
      store_le(out, load_le<T>(elements + i * sizeof(T)));
      out += sizeof(T);
      store_le(integer(i), integer_before(i));
    }
  }

#if !HFL_TARGET_IS_SCALAR
  static constexpr size_t kWord = 64;
  // A run's last step may read and rewrite this many elements past it.
  static constexpr size_t kStep = 16;
  using Elements = hn::CappedTag<T, kStep>;

  [[nodiscard]] HWY_INLINE uint64_t marks_at(size_t first) const {
    const hn::ScalableTag<uint8_t> d;
    uint64_t marks = 0;
    for (size_t at = 0; at < kWord; at += hn::MaxLanes(d)) {
      std::array<uint8_t, sizeof marks> bits{};
      const auto marked = hn::Eq(hn::LoadU(d, corrections + first + at), hn::Set(d, kException));
      hn::StoreMaskBits(d, marked, bits.data());
      marks |= load_le(bits.data(), hn::MaxLanes(d) / 8) << at;
    }
    return marks;
  }

  // For one channel. `out` never passes the element being read, so its stores stay in its room.
  HWY_INLINE void take_run(size_t first, size_t length) {
    const hn::CappedTag<Integer, kStep> d;
    const hn::RebindToSigned<decltype(d)> counts;
    using Count = hn::TFromD<decltype(counts)>;
    const auto fill = hn::Set(d, integer_before(first));
    const auto end = hn::Set(counts, static_cast<Count>(length));
    auto places = hn::Iota(counts, 0);
    for (size_t done = 0; done < length; done += kStep) {
      const uint8_t* const from = elements + (first + done) * sizeof(T);
      for (size_t k = 0; k < kStep; k += hn::MaxLanes(Elements())) {
        store_narrowed<T>(load_widened<T>(Elements(), from + k * sizeof(T)), Elements(),
                          out + (done + k) * sizeof(T));
      }
      for (size_t k = 0; k < kStep; k += hn::MaxLanes(d)) {
        uint8_t* const to = integer(first + done + k);
        const auto in_run = hn::RebindMask(d, hn::Lt(places, end));
        store_narrowed<Integer>(hn::IfThenElse(in_run, fill, load_widened<Integer>(d, to)), d, to);
        places = hn::Add(places, hn::Set(counts, hn::MaxLanes(d)));
      }
    }
    out += length * sizeof(T);
  }

  // Returns how many elements it took.
  HWY_INLINE size_t take_words(size_t count) {
    size_t first = 0;
    for (; first + kWord + kStep <= count; first += kWord) {
      const uint64_t marks = marks_at(first);
      uint64_t lasts = marks & ~(marks >> 1);
      for (uint64_t starts = marks & ~(marks << 1); starts != 0; starts &= starts - 1) {
        const auto start = static_cast<size_t>(std::countr_zero(starts));
        const size_t length = std::countr_zero(lasts) + 1 - start;
        channels == 1 ? take_run(first + start, length)
                      : take_each(first + start, first + start + length);
        lasts &= lasts - 1;
      }
    }
    return first;
  }
#endif

  [[nodiscard]] uint8_t* integer(size_t index) const { return integers + index * sizeof(Integer); }
  [[nodiscard]] Integer integer_before(size_t index) const {
    return index < channels ? filler : load_le<Integer>(integer(index - channels));
  }

  const uint8_t* elements;
  const uint8_t* corrections;
  uint8_t* integers;
  size_t channels;
  Integer filler;
  uint8_t* out;
};

template <class T, class Integer>
Bytes take_all(const QuantisedElements& quantised, size_t channels, uint64_t filler, uint8_t* out) {
  ExceptionTaker<T, Integer> taker{quantised.elements.data(),    quantised.corrections.data(),
                                   quantised.integers.data(),    channels,
                                   static_cast<Integer>(filler), out};
  const size_t count = quantised.corrections.size();
  size_t done = 0;
#if !HFL_TARGET_IS_SCALAR
  done = taker.take_words(count);
#endif
  taker.take_each(done, count);
  return {out, taker.out};
}

template <class T>
size_t count_changes_of(Bytes elements) {
  if (elements.empty()) return 0;
  size_t changes = load_le<T>(elements.data()) != 0 ? 1 : 0;
  size_t at = sizeof(T);
#if !HFL_TARGET_IS_SCALAR
  const hn::ScalableTag<T> d;
  constexpr size_t kVector = hn::MaxLanes(d) * sizeof(T);
  for (; at + kVector <= elements.size(); at += kVector) {
    const auto same =
        hn::Eq(load_widened<T>(d, &elements[at]), load_widened<T>(d, &elements[at - sizeof(T)]));
    changes += hn::MaxLanes(d) - hn::CountTrue(d, same);
  }
#endif
  for (; at < elements.size(); at += sizeof(T)) {
    changes += load_le<T>(&elements[at]) != load_le<T>(&elements[at - sizeof(T)]) ? 1 : 0;
  }
  return changes;
}

}  // namespace

Bytes take_exceptions_kernel(const QuantisedElements& quantised, size_t channels, uint64_t filler,
                             uint8_t* out) {
  const size_t width = quantised.elements.size() / quantised.corrections.size();
  const bool is_narrowed = quantised.integers.size() != quantised.elements.size();
  const auto take = width == 2    ? take_all<uint16_t, uint16_t>
                    : width == 4  ? take_all<uint32_t, uint32_t>
                    : is_narrowed ? take_all<uint64_t, uint32_t>
                                  : take_all<uint64_t, uint64_t>;
  return take(quantised, channels, filler, out);
}

size_t count_changes_kernel(Bytes elements, size_t width) {
  const auto count = width == 2   ? count_changes_of<uint16_t>
                     : width == 4 ? count_changes_of<uint32_t>
                                  : count_changes_of<uint64_t>;
  return count(elements);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(take_exceptions_kernel);
HWY_EXPORT(count_changes_kernel);

Bytes take_exceptions(const QuantisedElements& quantised, size_t channels, uint64_t filler,
                      uint8_t* out) {
  HFL_ASSERT(channels != 0 && !quantised.corrections.empty());
  return HFL_DISPATCH(take_exceptions_kernel)(quantised, channels, filler, out);
}

size_t count_changes(Bytes elements, size_t width) {
  HFL_ASSERT(elements.size() % width == 0);
  return HFL_DISPATCH(count_changes_kernel)(elements, width);
}

}  // namespace hufflane::simd
#endif
