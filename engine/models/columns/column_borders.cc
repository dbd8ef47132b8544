#include "engine/models/columns/column_borders.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// The lattice is looked for in each piece of at least this many elements, by a sample of this many.
constexpr size_t kPieceCount = 8192;
constexpr size_t kPieceSampleSize = 32;

// A step of two or three times the true one comes up by chance, and costs little if it is true.
bool are_alike(const std::optional<Lattice>& a, const std::optional<Lattice>& b) {
  constexpr int kFactorOfFour = 8;
  if (!a || !b) return a.has_value() == b.has_value();
  return std::abs(a->coarseness() - b->coarseness()) < kFactorOfFour;
}

// Whether most of a few elements from all over `extent` lie on the lattice, or tell nothing.
bool lies_on(const Lattice& lattice, Bytes block, Extent extent, const Reading& reading) {
  constexpr size_t kTested = 16;
  // Results of arithmetic can be this many ulps off, as a zigzag.
  constexpr uint8_t kLargestCorrection = 64;
  const size_t width = reading.type.width;
  const Bytes elements = reading.elements(block, extent);
  const size_t count = elements.size() / width;
  std::array<uint8_t, kTested * sizeof(uint64_t)> tested;
  for (size_t i = 0; i < kTested; ++i) {
    copy_bytes(elements.subspan(i * count / kTested * width, width), &tested[i * width]);
  }
  std::array<uint8_t, sizeof tested> integers;
  std::array<uint8_t, kTested> corrections;
  simd::quantise({tested.data(), kTested * width}, lattice.scale, lattice.most, width,
                 integers.data(), corrections.data());
  // A missing-value mark counts once.
  size_t misses = 0;
  uint64_t last_miss = 0;
  for (size_t i = 0; i < kTested; ++i) {
    if (corrections[i] <= kLargestCorrection) continue;
    const uint64_t value = reading.type.load(&tested[i * width]);
    misses += value != last_miss ? 1 : 0;
    last_miss = value;
  }
  return misses <= 2;
}

// The values of a finer lattice miss a coarser one, but not the other way round. So the search
// tests the coarser, and moves in from the side on which that holds.
size_t bisect_border(Bytes block, Extent doubtful, const Reading& reading,
                     const std::optional<Lattice>& before, const std::optional<Lattice>& after) {
  const bool tests_before = !after || (before && before->coarseness() > after->coarseness());
  const Lattice& lattice = tests_before ? *before : *after;
  while (doubtful.size() >= size_t{8} * reading.type.width) {
    const size_t middle = doubtful.begin + doubtful.size() / 2;
    // Close to the middle, since only the elements there can tell on which side it is.
    const size_t reach = std::min(doubtful.size() / 2, size_t{64} * reading.type.width);
    const Extent window =
        tests_before ? Extent{middle - reach, middle} : Extent{middle, middle + reach};
    (lies_on(lattice, block, window, reading) == tests_before ? doubtful.begin : doubtful.end) =
        middle;
  }
  return doubtful.begin + reading.lead_at(doubtful.begin);
}

}  // namespace

size_t find_column_end(Bytes block, Extent extent, const Reading& reading) {
  const size_t pieces = extent.size() / (kPieceCount * reading.type.width);
  std::optional<Lattice> lattice;
  std::optional<size_t> last_told;  // the piece
  for (size_t index = 0; index < pieces && pieces > 1; ++index) {
    const Extent piece = extent.piece(index, pieces);
    const ValueSample sample(reading.elements(block, piece), reading.type, kPieceSampleSize);
    if (!sample.tells_a_lattice()) continue;
    const std::optional<Lattice> next = find_lattice(sample);
    // Numbers near zero are more ulps off the same lattice, which their own sample then misses.
    if (lattice && !next && lies_on(*lattice, block, piece, reading)) {
      last_told = index;
      continue;
    }
    if (last_told && !are_alike(lattice, next)) {
      const Extent doubtful{extent.piece(*last_told, pieces).begin, piece.end};
      const size_t border = bisect_border(block, doubtful, reading, lattice, next);
      // A shorter column would not pay for its tables.
      constexpr size_t kLeastSide = 8 * kLeastColumnSize;
      if (border - extent.begin >= kLeastSide && extent.end - border >= kLeastSide) return border;
    }
    lattice = next;
    last_told = index;
  }
  return extent.end;
}

}  // namespace hufflane::engine
