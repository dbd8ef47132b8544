#include "engine/models/scaled/scaled_numbers.h"

#include "simd/scaled/exceptions.h"
#include "simd/scaled/integers.h"

namespace hufflane::engine {
namespace {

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
    numbers.exceptions =
        simd::take_exceptions({elements, corrections, integers}, channels, lattice.sampled_least,
                              integers.data() + integers.size());
    numbers.exception_changes = simd::count_changes(numbers.exceptions, scale.width);
  }

  const simd::IntegerRange range = simd::integer_range(integers, wide);
  const uint64_t least = lowest_integer(range, lattice);
  scale.base += least * scale.step;
  numbers.integer_width = static_cast<uint8_t>(simd::width_for(range.most - least));
  simd::narrow_integers(integers, wide, least, numbers.integer_width);
  numbers.integers = integers.first(count * numbers.integer_width);
  room = room.subspan(count + (numbers.exceptions.empty()
                                   ? numbers.integers.size()
                                   : integers.size() + numbers.exceptions.size()));
  return numbers;
}

}  // namespace hufflane::engine
