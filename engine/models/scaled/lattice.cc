// Floats are first turned into integers, by the largest power of ten that their precision leaves
// meaningful. A number of fewer decimals is whole under that too, so one test covers them all. The
// step is then the integers' common divisor, and what it shares with the power of ten cancels.
#include "engine/models/scaled/lattice.h"

#include <algorithm>
#include <numeric>

#include "engine/base/sampling.h"

namespace hufflane::engine {
namespace {

using simd::NumberForm;

// Integers, or the numerators of floats, less the lowest that there can be.
struct Numerators {
  simd::Scale scale;  // its base is that lowest
  uint64_t highest = 0;
  std::array<uint64_t, ValueSample::kMaxSize> lifted;
  size_t count = 0;

  [[nodiscard]] std::span<const uint64_t> values() const { return {lifted.data(), count}; }
};

// Within a quarter of a bit.
int quarter_bits(uint64_t value) {
  const int zeros = std::countl_zero(value);
  return 4 * (63 - zeros) + static_cast<int>(value << zeros >> 61 & 3);
}

uint64_t distance(uint64_t a, uint64_t b) { return a > b ? a - b : b - a; }

// Of at least two distinct values.
uint64_t common_step(std::span<const uint64_t> values) {
  uint64_t step = distance(values[0], values[1]);
  for (size_t i = 2; i < values.size() && step != 1; ++i) {
    const uint64_t gap = distance(values[i - 1], values[i]);
    step = step == 0 ? gap : std::gcd(step, gap % step);
  }
  return std::max<uint64_t>(step, 1);
}

struct Spacing {
  uint64_t step;
  uint64_t member;

  [[nodiscard]] bool holds(uint64_t value) const {
    return step == 1 || distance(value, member) % step == 0;
  }
};

// One stray value spoils a common divisor. So small groups each propose theirs, and a coarser step
// wins if the bits that it saves outweigh the exceptions.
Spacing best_spacing(const Numerators& numerators) {
  constexpr size_t kGroup = 6;
  const std::span<const uint64_t> values = numerators.values();
  const Spacing finest{common_step(values), values[0]};
  const auto exception_cost = static_cast<ptrdiff_t>(4 * (6 * numerators.scale.width + 8));
  Spacing best = finest;
  ptrdiff_t best_gain = 0;
  for (size_t first = 0; first + kGroup <= values.size(); first += kGroup) {
    const Spacing proposed{common_step(values.subspan(first, kGroup)), values[first]};
    if (proposed.step / 3 < finest.step || proposed.step == best.step) continue;
    const ptrdiff_t held =
        std::ranges::count_if(values, [&](uint64_t value) { return proposed.holds(value); });
    const ptrdiff_t gain = held * (quarter_bits(proposed.step) - quarter_bits(finest.step)) -
                           (std::ssize(values) - held) * exception_cost;
    if (gain <= best_gain) continue;
    best = proposed;
    best_gain = gain;
  }
  return best;
}

// Cancels what the divisor shares with every numerator, which makes room for larger values.
void reduce_fraction(simd::Scale& scale, Spacing& spacing, uint64_t& least, uint64_t& most) {
  const uint64_t zero = 0 - scale.base;
  const uint64_t shared =
      std::gcd(std::gcd(scale.divisor, spacing.step), distance(spacing.member, zero));
  scale.divisor /= shared;
  spacing.step /= shared;
  for (uint64_t* const value : {&spacing.member, &least, &most}) {
    *value = *value < zero ? zero - (zero - *value) / shared : zero + (*value - zero) / shared;
  }
}

Lattice lattice_of(const Numerators& numerators) {
  Spacing spacing = best_spacing(numerators);
  uint64_t least = spacing.member;
  uint64_t most = spacing.member;
  for (const uint64_t value : numerators.values()) {
    if ((value >= least && value <= most) || !spacing.holds(value)) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  simd::Scale scale = numerators.scale;
  if (scale.form != NumberForm::kInteger) reduce_fraction(scale, spacing, least, most);
  scale.step = spacing.step;

  // Heavy tails reach far beyond a small sample. What lies farther still, such as the bytes of a
  // file's header, is better an exception than a reason for wider integers.
  constexpr int kReachBits = 10;
  constexpr uint64_t kLeastRange = 256;
  // Where the reach can be cut to fit 4 bytes and still be this many times the sample's range.
  constexpr uint64_t kNarrowRange = UINT32_MAX / 128;
  const uint64_t range = (most - least) / scale.step;
  uint64_t reach = std::min(std::max(range, kLeastRange), UINT64_MAX >> kReachBits) << kReachBits;
  if (range <= kNarrowRange) reach = std::min(reach, (UINT32_MAX - range) / 2);
  const uint64_t below = std::min(reach, least / scale.step);
  const uint64_t above = std::min(reach, (numerators.highest - most) / scale.step);
  scale.base += least - below * scale.step;
  return {scale, below + range + above, below, below + range};
}

Lattice integer_lattice(const ValueSample& sample) {
  const NumberType type = sample.type();
  const auto read_from = [&](uint64_t lowest) {
    Numerators numerators;
    numerators.scale = {type.width, type.big_endian, NumberForm::kInteger, lowest};
    numerators.highest = type.all_bits();
    for (const uint64_t value : sample.values()) {
      numerators.lifted[numerators.count++] = (value - lowest) & type.all_bits();
    }
    return lattice_of(numerators);
  };
  const Lattice as_signed = read_from(0 - type.sign_bit());
  const auto is_negative = [&](uint64_t value) { return value >= type.sign_bit(); };
  if (std::ranges::none_of(sample.values(), is_negative)) return as_signed;
  // The wrong reading breaks the step, or at least widens the range.
  const Lattice as_unsigned = read_from(0);
  const auto range_of = [](const Lattice& lattice) {
    return lattice.sampled_most - lattice.sampled_least;
  };
  const bool is_unsigned = as_unsigned.scale.step != as_signed.scale.step
                               ? as_unsigned.scale.step > as_signed.scale.step
                               : range_of(as_unsigned) < range_of(as_signed);
  return is_unsigned ? as_unsigned : as_signed;
}

class DivisorSearch {
 public:
  explicit DivisorSearch(const ValueSample& sample)
      : type_(sample.type()), count_(sample.values().size()) {
    const int fraction_bits = type_.width == 4 ? 23 : 52;
    const int bias = type_.width == 4 ? 127 : 1023;
    // The largest may be a missing-value mark, or NaN.
    std::array<int, 2> largest = {0, 0};
    uint64_t any_bits = 0;
    for (size_t i = 0; i < count_; ++i) {
      const uint64_t value = sample.values()[i];
      store_le(&elements_[i * type_.width], value);
      const auto exponent = static_cast<int>((value & ~type_.sign_bit()) >> fraction_bits);
      if (exponent > 2 * bias) continue;
      largest = {std::max(largest[0], exponent), std::clamp(exponent, largest[1], largest[0])};
      any_bits |= value;
    }
    whole_bits_ = (largest[0] - largest[1] > 1 ? largest[1] : largest[0]) - bias + 1;
    // A binary64 has 29 bits more than a binary32.
    may_be_widened_ = type_.width == 8 && std::countr_zero(any_bits) >= 29;
  }

  std::optional<Lattice> find() {
    try_form(NumberForm::kFloat);
    if (!found() && may_be_widened_) try_form(NumberForm::kWidenedFloat);
    return found() ? std::optional(lattice_of(best_)) : std::nullopt;
  }

 private:
  // Arithmetic on decimals leaves them an ulp or three off. As a correction:
  static constexpr uint8_t kNearMiss = 6;

  [[nodiscard]] bool found() const { return 4 * best_.count >= 3 * count_; }

  void try_form(NumberForm form) {
    const bool single = type_.width == 4 || form == NumberForm::kWidenedFloat;
    const int precision = single ? 24 : 53;
    // The largest powers of ten that are exact in binary32, and that fit 64 bits.
    const int most_digits = single ? 10 : 19;
    // Where neighbours on the lattice are 64 ulps apart, near misses count. Where they are only 4,
    // an exact hit is still unlikely by chance.
    int tried = -1;
    for (const auto& [spare_bits, tolerance] :
         {std::pair(6, kNearMiss), std::pair(2, uint8_t{0})}) {
      const int bits = precision - spare_bits - whole_bits_;
      const int digits = std::min(bits * 301 / 1000, most_digits);
      if (bits < 0 || digits == tried || best_.count == count_) continue;
      uint64_t power = 1;
      for (tried = 0; tried < digits; ++tried) power *= 10;
      try_divisor(form, power, tolerance, 0);
    }
    // Pixels and sound are often divided by their full scale. Short floats lie near such fractions
    // by chance, so all values must.
    if (found() || whole_bits_ > 1) return;
    for (const uint64_t full_scale : {255, 32768}) try_divisor(form, full_scale, 2, count_);
  }

  void try_divisor(NumberForm form, uint64_t divisor, uint8_t tolerance, size_t least_hits) {
    const uint64_t limit = simd::numerator_limit(type_.width) - 1;
    simd::Scale scale{type_.width, false, form, 0 - limit, 1, divisor};
    std::array<uint8_t, sizeof elements_> integers;
    std::array<uint8_t, ValueSample::kMaxSize> corrections;
    simd::quantise({elements_.data(), count_ * type_.width}, scale, 2 * limit, type_.width,
                   integers.data(), corrections.data());
    size_t hits = 0;
    for (size_t i = 0; i < count_; ++i) hits += corrections[i] <= tolerance ? 1 : 0;
    // A finer lattice gains a few hits by chance.
    if (hits < least_hits || hits <= best_.count + (found() ? (count_ - best_.count) / 2 : 0))
      return;
    scale.big_endian = type_.big_endian;
    best_.scale = scale;
    best_.highest = 2 * limit;
    best_.count = 0;
    const NumberType native{type_.width};
    for (size_t i = 0; i < count_; ++i) {
      if (corrections[i] > tolerance) continue;
      best_.lifted[best_.count++] = native.load(&integers[i * type_.width]);
    }
  }

  NumberType type_;
  size_t count_;
  std::array<uint8_t, sizeof(uint64_t) * ValueSample::kMaxSize> elements_;  // little-endian
  int whole_bits_;  // of nearly all values, before the point
  bool may_be_widened_;
  Numerators best_;
};

}  // namespace

ValueSample::ValueSample(Bytes elements, NumberType type, size_t size) : type_(type) {
  const size_t count = elements.size() / type.width;
  size = std::min(size, count);
  const size_t scaled_spacing = (count << 8) / size;
  // Loaded first, so that the cache misses overlap.
  for (size_t i = 0; i < size; ++i) {
    values_[i] = type.load(
        &elements[((i * scaled_spacing >> 8) + golden_step(i, scaled_spacing >> 8)) * type.width]);
  }
  std::array<uint64_t, 8> seen{};
  for (size_t i = 0; i < size; ++i) {
    const uint64_t value = values_[i];
    // A bit for each hash spares most values the search.
    const uint64_t hash = value * 0x9E3779B97F4A7C15;
    const uint64_t bit = uint64_t{1} << (hash >> 58);
    uint64_t& word = seen[(hash >> 55) % seen.size()];
    if ((word & bit) == 0 || std::ranges::find(values(), value) == values().end())
      values_[count_++] = value;
    word |= bit;
  }
}

int Lattice::coarseness() const {
  return quarter_bits(scale.step) - quarter_bits(std::max<uint64_t>(scale.divisor, 1));
}

std::optional<Lattice> find_lattice(const ValueSample& sample) {
  const NumberType type = sample.type();
  if (!sample.tells_a_lattice() || type.width == 3) return std::nullopt;
  if (!type.is_float) return integer_lattice(sample);
  return type.width >= sizeof(float) ? DivisorSearch(sample).find() : std::nullopt;
}

}  // namespace hufflane::engine
