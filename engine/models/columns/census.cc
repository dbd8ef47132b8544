// Among s values drawn from D, about s^2 / 2D pairs are equal. So a sample of three times the
// square root of D shows a few repeats.
#include "engine/models/columns/census.h"

#include <algorithm>

#include "engine/base/sampling.h"

namespace hufflane::engine {
namespace {

// Elements are taken in runs, which share a cache line. A repeat within a run does not count, since
// a delta removes that as well.
constexpr size_t kCensusRun = 4;
constexpr size_t kMostCensusRuns = 1024;

// A set that forgets a value when another takes its slot, and so needs no branch.
class Sightings {
 public:
  // The slots are a power of two.
  explicit Sightings(std::span<uint32_t> slots)
      : slots_(slots.data()), shift_(64 - std::countr_zero(slots.size())) {
    std::ranges::fill(slots, 0);
  }

  static uint64_t hash_of(uint64_t value) { return (value ^ value >> 29) * 0x9E3779B97F4A7C15; }

  // Returns in how many runs the value had been met, up to 3; or 255 if in this one.
  uint8_t add(uint64_t hash, uint32_t run) {
    uint32_t& slot = slots_[hash >> shift_];
    const uint32_t entry = tag_of(hash) | run;
    const uint32_t difference = slot ^ entry;
    // All ones or zero, so that the compiler makes no branches.
    const uint32_t known = 0 - (difference < kTagUnit ? 1U : 0U);
    const uint32_t same_run = known & (0 - (difference % kRunUnit == 0 ? 1U : 0U));
    const uint32_t met = known & difference / kRunUnit;
    slot = entry | std::min(met + 1 + same_run, 3U) * kRunUnit;
    return static_cast<uint8_t>(met | same_run);
  }

  [[nodiscard]] size_t count(uint64_t hash) const {
    return (slots_[hash >> shift_] ^ tag_of(hash)) < kTagUnit ? 1 : 0;
  }

 private:
  // A slot holds a tag that is never 0, a count of runs, and the number of the last.
  static constexpr uint32_t kRunUnit = kMostCensusRuns;
  static constexpr uint32_t kTagUnit = 4 * kRunUnit;

  static uint32_t tag_of(uint64_t hash) {
    return (static_cast<uint32_t>(hash >> 30) | 1) * kTagUnit;
  }

  uint32_t* slots_;
  int shift_;
};

template <size_t kWidth>
void gather_runs(Bytes elements, size_t runs, uint8_t* out) {
  const size_t count = elements.size() / kWidth;
  const size_t scaled_spacing = (count << 8) / runs;
  const size_t slack = (scaled_spacing >> 8) - kCensusRun + 1;
  for (size_t run = 0; run < runs; ++run) {
    const size_t first = (run * scaled_spacing >> 8) + golden_step(run, slack);
    std::memcpy(out + run * kCensusRun * kWidth, &elements[first * kWidth], kCensusRun * kWidth);
  }
}

size_t square_root(size_t value) {
  size_t root = size_t{1} << std::bit_width(value) / 2;
  root = (root + value / root) / 2;
  return root;
}

}  // namespace

Census CensusTaker::take(Bytes elements, NumberType type, const std::optional<Lattice>& lattice,
                         size_t most_expected) {
  const size_t most_runs = std::min(elements.size() / type.width / kCensusRun, kMostCensusRuns);
  const size_t runs = std::min(3 * square_root(most_expected) / kCensusRun + 1, most_runs);
  // Integers mostly fill their range, and a glance shows that.
  constexpr size_t kGlancedRuns = 16;
  if (!type.is_float && runs >= 3 * kGlancedRuns) {
    const Census glance = count(elements, type, lattice, kGlancedRuns);
    if (glance.adjacent >= std::max<size_t>(glance.repeated, 3)) return glance;
  }
  const Census first = count(elements, type, lattice, runs);
  // A few repeats may be chance, or a few special values. If they are not, they grow 16-fold.
  const bool in_doubt = first.repeated < 32 && first.distinct > 4 * first.repeated &&
                        (first.repeated >= 3 ? first.has_gaps() : lattice && first.adjacent < 3);
  return in_doubt ? count(elements, type, lattice, std::min(4 * runs, most_runs)) : first;
}

Census CensusTaker::count(Bytes elements, NumberType type, const std::optional<Lattice>& lattice,
                          size_t runs) {
  const size_t size = runs * kCensusRun;
  const size_t slot_count = std::bit_ceil(3 * size);
  const size_t array_size = size * sizeof(uint64_t);
  uint8_t* const room = room_.take(3 * array_size + slot_count * sizeof(uint32_t)).data();
  uint8_t* sample = room + array_size;
  auto* const values = reinterpret_cast<uint64_t*>(room);
  Sightings sightings({reinterpret_cast<uint32_t*>(room + 3 * array_size), slot_count});

  const auto gather = type.width == 8   ? gather_runs<8>
                      : type.width == 4 ? gather_runs<4>
                      : type.width == 3 ? gather_runs<3>
                                        : gather_runs<2>;
  gather(elements, runs, sample);
  if (lattice) {
    // The corrections are of no interest, so they go where the values will be.
    simd::quantise({sample, size * type.width}, lattice->scale, lattice->most, type.width,
                   sample + array_size, room);
    sample += array_size;
    type.big_endian = false;
  }

  uint64_t differing = 0;
  for (size_t i = 0; i < size; ++i) {
    values[i] = type.load(sample + i * type.width);
    differing |= values[i] ^ values[0];
  }
  const MutableBytes met(sample, size);
  for (size_t first = 0; first < size; first += kCensusRun) {
    std::array<uint64_t, kCensusRun> hashes;
    for (size_t k = 0; k < kCensusRun; ++k) hashes[k] = Sightings::hash_of(values[first + k]);
    for (size_t k = 0; k < kCensusRun; ++k) {
      met[first + k] = sightings.add(hashes[k], static_cast<uint32_t>(first / kCensusRun));
    }
  }
  std::array<uint32_t, 3> at_least{};  // values met in one, two and three runs
  for (const uint8_t runs_before : met) {
    for (size_t k = 0; k < at_least.size(); ++k) at_least[k] += runs_before == k ? 1U : 0U;
  }
  const auto [distinct, repeated, common] = at_least;
  // Low bits that never change, as in widened floats, cost a planes part nothing.
  const uint64_t unit = lattice ? 1 : differing & (0 - differing);
  size_t adjacent = 0;
  if (repeated >= 2 || lattice || !type.is_float) {
    for (size_t i = 0; i < size; ++i)
      adjacent += (met[i] == 0 ? 1 : 0) & sightings.count(Sightings::hash_of(values[i] + unit));
  }
  return {distinct, repeated, common, adjacent};
}

}  // namespace hufflane::engine
