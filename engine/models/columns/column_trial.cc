#include "engine/models/columns/column_trial.h"

#include <algorithm>

#include "engine/base/sampling.h"
#include "engine/models/columns/integer_layout.h"
#include "engine/models/detection/layout_estimator.h"

namespace hufflane::engine {
namespace {

// The fields of a scaled or dictionary part, and those of the planes part inside it.
constexpr Cost kColumnFieldBits = 8 * 16;
// Up to this many entries, the hash table and the keys stay near the first-level cache.
constexpr size_t kQuickEntries = 4096;
// What each index of a larger dictionary must save.
constexpr size_t kLargeDictionaryBits = 6;

// Whether neighbours, within the few channels that are usual, are no closer than any two elements.
bool is_noise(Bytes elements, NumberType type) {
  constexpr size_t kMostChannels = 4;
  const size_t count = elements.size() / type.width - kMostChannels;
  const size_t places = std::min<size_t>(count, 48);
  const size_t spacing = count / places;
  const auto at = [&](size_t index) { return type.load(&elements[index * type.width]); };
  std::array<size_t, kMostChannels> near{};
  size_t far = 0;
  uint64_t before = at(count);
  for (size_t place = 0; place < places; ++place) {
    const size_t index = place * spacing + golden_step(place, spacing);
    const uint64_t value = at(index);
    far += type.distance_bits(value, before);
    for (size_t k = 0; k < kMostChannels; ++k)
      near[k] += type.distance_bits(value, at(index + k + 1));
    before = value;
    // Neighbours that are a bit closer are smooth. A lead that large is no chance, even early on.
    if (std::ranges::min(near) + 48 < far) return false;
  }
  return true;
}

// Of sorted numbers under a delta: a gap's own bits, and about one and a half for its length.
Cost cost_of_gaps(Bytes numbers, NumberType type) {
  const size_t count = numbers.size() / type.width;
  const size_t stride = count / 256 + 1;
  Cost half_bits = 0;
  for (size_t i = 1; i < count; i += stride) {
    half_bits += 3 + 2 * type.distance_bits(type.load(&numbers[i * type.width]),
                                            type.load(&numbers[(i - 1) * type.width]));
  }
  return std::min<Cost>(8 * numbers.size(),
                        half_bits * stride / 2 + kColumnFieldBits * (type.width + 1));
}

}  // namespace

bool promises_gain(const Lattice& lattice, const ValueSample& sample, Bytes elements) {
  const NumberType type = sample.type();
  // Planes leave out the low bits that a power of two keeps at zero.
  if (type.is_float || !std::has_single_bit(lattice.scale.step)) return true;
  // Small numbers of either sign repeat it in each upper plane. A delta cures that too, but costs
  // half a bit on noise.
  const auto negatives = static_cast<size_t>(std::ranges::count_if(
      sample.values(), [&](uint64_t value) { return value >= type.sign_bit(); }));
  const size_t rarer = std::min(negatives, sample.values().size() - negatives);
  const uint64_t range = (lattice.sampled_most - lattice.sampled_least) * lattice.scale.step;
  return 16 * rarer >= sample.values().size() && range < type.sign_bit() >> 7 &&
         is_noise(elements, type);
}

void ColumnTrial::start_block(Bytes block, const LayoutQuery& query) {
  block_ = block;
  query_ = query;
  room_left_ = {};
}

// A column keeps at most the lists of both parts.
MutableBytes& ColumnTrial::room() {
  if (room_left_.data() == nullptr) {
    room_left_ =
        lists_.take(scaled_room(block_.size()) + DictionaryBuilder::room_for(block_.size()) +
                    block_.size() / kLeastColumnSize);
  }
  return room_left_;
}

Cost ColumnTrial::cost_under(const ArrayLayout& layout, Bytes content) {
  constexpr size_t kSampledElements = 768;
  Contest contest(content.size());
  LayoutEstimator(content, query_, sampler_, contest)
      .enter(layout, kSampledElements * std::clamp<size_t>(layout.planes.format.width, 2, 4));
  return contest.best() ? contest.best_cost() : 8 * content.size();
}

Cost ColumnTrial::cost_of_corrections(const ScaledNumbers& numbers) {
  const Bytes corrections = numbers.corrections;
  if (corrections.empty()) return 0;
  return cost_under({}, corrections) + kColumnFieldBits +
         8 * Cost{numbers.scale.width} * numbers.exception_changes;
}

Cost ColumnTrial::cost_of_entries(const Dictionary& dictionary) {
  const std::optional<ScaledNumbers>& scaled = dictionary.scaled_entries;
  if (!scaled) return cost_of_gaps(dictionary.entries, dictionary.type);
  return kColumnFieldBits + cost_of_corrections(*scaled) +
         cost_of_gaps(scaled->integers, {scaled->integer_width});
}

ColumnChoice ColumnTrial::try_scaled(Bytes elements, const Lattice& lattice) {
  const ScaledNumbers numbers =
      scale_numbers(elements, lattice, std::max(query_.hints.channels, 1U), room());
  const auto [layout, cost] =
      choose_integer_layout(numbers.integers, numbers.integer_width, query_, sampler_);
  const Cost side_cost = cost_of_corrections(numbers);
  return {{0, numbers}, layout, kColumnFieldBits + cost.value_or(0) + side_cost, side_cost};
}

std::optional<ColumnChoice> ColumnTrial::try_dictionary(Extent extent, Reading reading,
                                                        const Census& census, bool knows_order) {
  // In the wrong order an element is pieced together from two, which makes more distinct ones.
  const size_t expected = census.expected_count();
  if (!knows_order) {
    const Reading other = reading.in_other_order();
    const auto count_for = [&](const Reading& tried) {
      const Bytes elements = tried.elements(block_, extent);
      return census_.take(elements, tried.type, std::nullopt, 8 * expected + 2048).expected_count();
    };
    const size_t own = count_for(reading);
    if (count_for(other) < own - own / 4) reading = other;
  }
  // The census errs low, but not without bounds.
  const Bytes elements = reading.elements(block_, extent);
  const size_t most = 2 * std::max(expected, most_entries(elements.size() / reading.type.width,
                                                          reading.type.width));
  const std::optional<Dictionary> dictionary =
      builder_.build(elements, reading.type, expected, most, room());
  if (!dictionary) return std::nullopt;
  const auto [layout, cost] = choose_integer_layout(
      dictionary->indices, static_cast<uint8_t>(dictionary->index_width()), query_, sampler_);
  return ColumnChoice{{reading.lead_at(extent.begin), *dictionary},
                      layout,
                      kColumnFieldBits + cost.value_or(0) + cost_of_entries(*dictionary)};
}

// An entry takes ten times as long as an element, and a trial that fails is time lost. So the
// quick levels want few entries, and fewer still where each element has little to gain.
size_t ColumnTrial::most_entries(size_t count, size_t width) const {
  if (query_.effort().searches_widely()) return count - count / 4;
  const size_t of_a_long_column = width <= 3 ? 0 : count / 8;
  return std::max(of_a_long_column, std::min(count / 2, kQuickEntries / 2));
}

bool ColumnTrial::suits_dictionary(const Census& census, size_t count, size_t width,
                                   const std::optional<ColumnChoice>& scaled) const {
  const size_t expected = census.expected_count();
  if (query_.effort().searches_widely()) return expected <= most_entries(count, width);
  // Two repeats without a successor are chance often enough, and nothing has checked them.
  if (!scaled)
    return census.repeated > 2 && census.has_gaps() && expected <= most_entries(count, width);
  // To a dictionary, a missing-value mark or a number that is an ulp off is an entry like any
  // other.
  if (!census.has_gaps() && 8 * scaled->side_cost < scaled->cost) return false;
  if (expected <= std::clamp<size_t>(count / 16, 256, kQuickEntries)) return true;
  // More must have far shorter indices than the integers, even if nothing predicts those.
  return expected <= count - count / 4 &&
         scaled->cost > count * (std::bit_width(expected) + kLargeDictionaryBits);
}

std::optional<ColumnChoice> ColumnTrial::run(Extent extent, Reading reading,
                                             bool may_have_lattice) {
  const Bytes elements = reading.elements(block_, extent);
  const size_t count = elements.size() / reading.type.width;
  std::optional<Lattice> lattice;
  if (may_have_lattice) {
    const ValueSample sample(elements, reading.type, count < 4096 ? 32 : ValueSample::kMaxSize);
    lattice = find_lattice(sample);
    if (lattice && !promises_gain(*lattice, sample, elements)) lattice.reset();
  }
  const Census census = census_.take(elements, reading.type, lattice,
                                     lattice ? count / 2 : most_entries(count, reading.type.width));

  // With gaps between a few values, the indices are the shorter and the entries cost next to
  // nothing.
  const bool dictionary_is_sure = !query_.effort().searches_widely() && census.has_gaps() &&
                                  census.expected_count() <= std::min(kQuickEntries, count / 64);
  std::optional<ColumnChoice> best;
  if (lattice && !dictionary_is_sure) {
    best = try_scaled(elements, *lattice);
    best->column.lead = reading.lead_at(extent.begin);
  }
  if (suits_dictionary(census, count, reading.type.width, best)) {
    const bool knows_order =
        lattice || !reading.type.is_float || query_.hints.type != HFL_TYPE_AUTO;
    std::optional<ColumnChoice> dictionary = try_dictionary(extent, reading, census, knows_order);
    if (dictionary && (!best || beats_scaled(dictionary->cost, best->cost, query_.effort()))) {
      best = dictionary;
    }
  }
  return best;
}

}  // namespace hufflane::engine
