#include "engine/models/scaled/scaled_numbers.h"

#include "simd/scaled/integers.h"

namespace hufflane::engine {
namespace {

template <class Integer>
void fill_run(uint8_t* integers, size_t first, size_t end, size_t channels, uint64_t filler) {
  const auto at = [&](size_t index) { return integers + index * sizeof(Integer); };
  if (channels == 1) {
    const auto value = first == 0 ? static_cast<Integer>(filler) : load_le<Integer>(at(first - 1));
    for (size_t i = first; i < end; ++i) store_le(at(i), value);
    return;
  }
  for (size_t i = first; i < end; ++i) {
    store_le(at(i),
             i < channels ? static_cast<Integer>(filler) : load_le<Integer>(at(i - channels)));
  }
}

// How many elements from `first` to `end` differ from the one before, which at first is `last`.
template <class Element>
size_t count_changes(const uint8_t* elements, size_t first, size_t end, uint64_t& last) {
  const auto at = [&](size_t index) {
    return load_le<Element>(elements + index * sizeof(Element));
  };
  size_t changes = at(first) != last ? 1 : 0;
  for (size_t i = first + 1; i < end; ++i) changes += at(i) != at(i - 1) ? 1 : 0;
  last = at(end - 1);
  return changes;
}

// A stray value far below the rest would put those anywhere, perhaps astride a multiple of 256,
// where two planes each pay for the carry. So the usual values are moved to the middle of a byte.
uint64_t lowest_integer(simd::IntegerRange range, const Lattice& lattice) {
  constexpr uint64_t kByte = 256;
  const uint64_t spread = lattice.sampled_most - lattice.sampled_least;
  if (spread >= kByte || range.least + kByte > lattice.sampled_least) return range.least;
  const uint64_t lowered = ((kByte - spread) / 2 - (lattice.sampled_least - range.least)) % kByte;
  return range.least - std::min(lowered, range.least);
}

}  // namespace

ScaledNumbers scale_numbers(Bytes elements, const Lattice& lattice, size_t channels,
                            MutableBytes& room) {
  ScaledNumbers numbers;
  simd::Scale& scale = numbers.scale = lattice.scale;
  const size_t count = elements.size() / scale.width;
  const size_t wide = lattice.integer_width();
  const MutableBytes corrections = room.first(count);
  const MutableBytes integers = room.subspan(count, count * wide);
  if (simd::quantise(elements, scale, lattice.most, wide, integers.data(), corrections.data())) {
    numbers.corrections = corrections;
  }
  uint64_t last_exception = 0;
  for_each_exception_run(numbers.corrections, [&](size_t first, size_t end) {
    numbers.exception_count += end - first;
    numbers.exception_changes += simd::with_unsigned(scale.width, [&](auto zero) {
      return count_changes<decltype(zero)>(elements.data(), first, end, last_exception);
    });
    simd::with_unsigned(wide, [&](auto zero) {
      fill_run<decltype(zero)>(integers.data(), first, end, channels, lattice.sampled_least);
    });
  });

  const simd::IntegerRange range = simd::integer_range(integers, wide);
  const uint64_t least = lowest_integer(range, lattice);
  scale.base += least * scale.step;
  numbers.integer_width = static_cast<uint8_t>(simd::width_for(range.most - least));
  simd::narrow_integers(integers, wide, least, numbers.integer_width);
  numbers.integers = integers.first(count * numbers.integer_width);
  room = room.subspan(count + numbers.integers.size());
  return numbers;
}

}  // namespace hufflane::engine
