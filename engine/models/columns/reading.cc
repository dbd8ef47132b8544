#include "engine/models/columns/reading.h"

#include <algorithm>

#include "engine/base/element_type.h"
#include "engine/base/sampling.h"

namespace hufflane::engine {
namespace {

constexpr size_t kWordSize = sizeof(uint64_t);
constexpr uint64_t kEachByte = UINT64_MAX / UINT8_MAX;

// The top byte of a binary32, the sign aside.
constexpr uint64_t kLeastExponent = 0x2B;
constexpr uint64_t kMostExponent = 0x53;
// That of a binary64.
constexpr uint64_t kLeastDoubleExponent = 0x3D;
constexpr uint64_t kMostDoubleExponent = 0x42;

// 1 in each byte whose low seven bits are from `least` to `most`, found by carries into the eighth.
uint64_t bytes_within(uint64_t word, uint64_t least, uint64_t most) {
  const uint64_t low = word & 0x7F * kEachByte;
  return ((low + (0x80 - least) * kEachByte) & ~(low + (0x7F - most) * kEachByte)) >> 7 & kEachByte;
}

size_t count_at(uint64_t counts, size_t place) {
  return static_cast<uint8_t>(counts >> (8 * place));
}

// Words of the block from all over a region. Byte k of each lies at an offset of k modulo 8.
class WordSample {
 public:
  WordSample(Bytes block, Extent region)
      : size_(std::clamp<size_t>(region.size() >> 10, 16, words_.size())) {
    const size_t first = divide_up(region.begin, kWordSize);
    const size_t spacing = (region.end / kWordSize - first) / size_;
    for (size_t i = 0; i < size_; ++i) {
      words_[i] =
          load_le<uint64_t>(&block[(first + i * spacing + golden_step(i, spacing)) * kWordSize]);
    }
  }

  [[nodiscard]] size_t size() const { return size_; }

  // The sum of bytes_within: a count in the byte of each place.
  [[nodiscard]] uint64_t count_within(uint64_t least, uint64_t most) const {
    uint64_t counts = 0;
    for (size_t i = 0; i < size_; ++i) counts += bytes_within(words_[i], least, most);
    return counts;
  }

  // How much the byte at a place varies, its top bit and zeros aside: up to 7 for each word.
  [[nodiscard]] size_t unrest(size_t place) const {
    size_t total = 0;
    size_t before = 0;
    for (size_t i = 0; i < size_; ++i) {
      const size_t value = words_[i] >> (8 * place) & 0x7F;
      if (value == 0) continue;
      if (before != 0) total += std::bit_width(std::max(value, before) - std::min(value, before));
      before = value;
    }
    return total;
  }

  // Whether the sign of some 8-byte integers ends a byte early, before one that is always zero.
  [[nodiscard]] bool signs_end_early() const {
    return count_at(count_within(0, 0), 7) == size_ && count_at(count_within(0x7F, 0x7F), 6) > 1;
  }

  // The places whose byte never changes, its top bit aside.
  [[nodiscard]] int steady_places() const {
    uint64_t differing = 0;
    for (size_t i = 1; i < size_; ++i) differing |= words_[i] ^ words_[0];
    return std::popcount(bytes_within(differing, 0, 0));
  }

 private:
  std::array<uint64_t, 32> words_;
  size_t size_;
};

// The place, modulo `width`, of the byte that holds sign and exponent. Measured quantities lie
// within about 10^-12 to 10^12. Zero, NaN and the usual missing-value marks say nothing.
std::optional<size_t> find_exponent(const WordSample& sample, size_t width) {
  const uint64_t likely = width == 4
                              ? sample.count_within(kLeastExponent, kMostExponent)
                              : sample.count_within(kLeastDoubleExponent, kMostDoubleExponent);
  const uint64_t telling = sample.count_within(0x01, width == 4 ? 0x5F : 0x7E);
  const auto is_exponent = [&](size_t place) {
    const size_t count = count_at(likely, place);
    return count >= 2 && 8 * count >= 7 * count_at(telling, place);
  };
  // The next byte of numbers in a narrow range can pass too, but it is the less steady.
  const auto merit = [&](size_t place) {
    return 4 * count_at(likely, place) + 7 * sample.size() - sample.unrest(place);
  };
  std::optional<size_t> best;
  for (size_t place = 0; place < width; ++place) {
    if (!is_exponent(place) || !is_exponent((place + width) % kWordSize)) continue;
    if (!best || merit(place) > merit(*best)) best = place;
  }
  return best;
}

// From four words, for content whose layout does not suggest floats: not text, and an exponent in
// each.
bool glimpses_exponents(Bytes block, Extent region) {
  uint64_t top_bits = 0;
  uint64_t exponents = kEachByte;
  for (size_t index = 0; index < 4; ++index) {
    const auto word =
        load_le<uint64_t>(&block[(region.piece(index, 4).end / kWordSize - 1) * kWordSize]);
    top_bits |= word | (word - kEachByte);
    exponents &= bytes_within(word, kLeastExponent, kMostExponent) | bytes_within(word, 0, 0);
  }
  return exponents != 0 && (top_bits & 0x80 * kEachByte) != 0;
}

Reading reading_of(const PlaneLayout& layout, Extent region) {
  const simd::ElementFormat& format = layout.format;
  return {{format.width, format.big_endian, format.recoding == simd::Recoding::kMoveSign},
          static_cast<uint8_t>((region.begin + layout.lead) % format.width)};
}

size_t tuple_size(const ArrayLayout& layout) {
  if (layout.records.size != 0) return layout.records.size;
  return size_t{layout.planes.format.width} * std::max(layout.channels, 1U);
}

// Multiples of 256, such as whole seconds in nanoseconds, seem to start a byte late.
bool is_surely_aligned(Bytes block, Extent region, const Reading& reading) {
  return reading.phase == 0 && !reading.type.big_endian &&
         (reading.type.width != kWordSize || reading.type.is_float ||
          !WordSample(block, region).signs_end_early());
}

constexpr size_t kSpreadPlaces = 12;

// The bits in which a few elements differ from their neighbours and from one another, less the low
// ones that never do. That is least where they are read rightly.
size_t spread_of(Bytes block, Extent region, const Reading& reading, size_t channels) {
  const NumberType type = reading.type;
  const uint8_t* const elements = &block[region.begin + reading.lead_at(region.begin)];
  const size_t spacing = (region.size() / type.width - 1 - channels) / kSpreadPlaces;
  std::array<size_t, 2 * kSpreadPlaces> bits;
  uint64_t differing = 0;
  uint64_t before = type.load(elements + spacing * kSpreadPlaces / 2 * type.width);
  for (size_t place = 0; place < kSpreadPlaces; ++place) {
    const uint8_t* const element =
        elements + (place * spacing + golden_step(place, spacing)) * type.width;
    const uint64_t value = type.load(element);
    const uint64_t next = type.load(element + channels * type.width);
    differing |= (value ^ next) | (value ^ before);
    bits[2 * place] = type.distance_bits(value, next);
    bits[2 * place + 1] = type.distance_bits(value, before);
    before = value;
  }
  const auto idle = static_cast<size_t>(std::countr_zero(differing));
  size_t total = 0;
  for (const size_t length : bits) total += length - std::min(length, idle);
  return total;
}

}  // namespace

std::optional<FloatReadings> read_as_floats(Bytes block, Extent region,
                                            const std::optional<ArrayLayout>& layout,
                                            const LayoutHints& hints) {
  const ElementType hinted = valid_element_type(hints.type);
  if (hinted.width != 0 && (!hinted.is_float || hinted.width < sizeof(float))) return std::nullopt;
  const bool has_their_period = layout && tuple_size(*layout) % sizeof(float) == 0;
  if (!has_their_period && !glimpses_exponents(block, region)) {
    return std::nullopt;
  }
  const WordSample sample(block, region);
  const std::optional<size_t> of_single =
      hinted.width == 8 ? std::nullopt : find_exponent(sample, 4);
  const std::optional<size_t> of_double =
      hinted.width == 4 ? std::nullopt : find_exponent(sample, 8);
  const auto reading_for = [&](uint8_t width, size_t exponent) {
    const Reading little{{width, false, true}, static_cast<uint8_t>((exponent + 1) % width)};
    const Reading big = little.in_other_order();
    if (hinted.width != 0 || !layout) return hinted.big_endian ? big : little;
    Reading laid_out = reading_of(layout->planes, region);
    laid_out.type.is_float = true;
    return laid_out == big ? big : little;
  };
  if (!of_double)
    return of_single ? std::optional(FloatReadings{reading_for(4, *of_single)}) : std::nullopt;
  const Reading doubles = reading_for(8, *of_double);
  if (!of_single) return FloatReadings{doubles};
  const Reading singles = reading_for(4, *of_single);
  // The fraction of a decimal has patterns that pass for exponents, though seldom for ones so near
  // its own. But so may a second channel.
  const uint64_t near = sample.count_within(kLeastDoubleExponent, kMostDoubleExponent);
  if (4 * count_at(near, *of_double ^ 4) >= 3 * count_at(near, *of_double))
    return FloatReadings{singles};
  return layout && layout->planes.format.width == 4 ? FloatReadings{singles, doubles}
                                                    : FloatReadings{doubles, singles};
}

std::optional<Reading> read_as_laid_out(Bytes block, Extent region, const ArrayLayout& layout,
                                        const LayoutHints& hints) {
  Reading reading = reading_of(layout.planes, region);
  size_t channels = std::clamp<size_t>(layout.channels, 1, region.size() / kLeastColumnSize);
  if (hints.type != HFL_TYPE_AUTO) reading.type.is_float = valid_element_type(hints.type).is_float;
  // Small numbers in wide elements also pass for records, or for channels of which half are idle.
  const size_t tuple = tuple_size(layout);
  if (!hints.any() && tuple > reading.type.width && (tuple == 4 || tuple == kWordSize) &&
      (layout.records.size == kWordSize || WordSample(block, region).steady_places() >= 4)) {
    reading = {{static_cast<uint8_t>(tuple)}};
    channels = 1;
  } else if (reading.type.width < 4 || is_surely_aligned(block, region, reading)) {
    return reading.type.width > 1 ? std::optional(reading) : std::nullopt;
  }

  // Most arrays are aligned, so that reading wins a near tie. Any other must beat the layout's.
  const uint8_t width = reading.type.width;
  const bool is_float = reading.type.is_float;
  const bool knows_order = hints.type != HFL_TYPE_AUTO;
  Reading best{{width, knows_order && reading.type.big_endian, is_float}};
  size_t least = spread_of(block, region, best, channels);
  const auto try_reading = [&](const Reading& other) {
    const size_t spread = spread_of(block, region, other, channels);
    if (spread + kSpreadPlaces >= least) return;
    best = other;
    least = spread;
  };
  try_reading(reading);
  for (const bool big_endian : {false, true}) {
    if (knows_order && big_endian != reading.type.big_endian) continue;
    for (uint8_t phase = 0; phase < width; ++phase)
      try_reading({{width, big_endian, is_float}, phase});
  }
  return best;
}

}  // namespace hufflane::engine
