#include "engine/models/dictionary/dictionary_builder.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "simd/dictionary/dictionary.h"

namespace hufflane::engine {
namespace {

using Keys = std::span<const uint64_t>;
using Order = std::span<uint16_t>;

// Goes in stages, and gives up where new keys come so steadily that they will not fit. If the first
// sixteenth brought `a` and the second `b`, each further one is taken to bring b / a of the last.
bool index_all(Bytes elements, size_t width, simd::EntryTable& table, uint16_t* indices) {
  constexpr size_t kStages = 16;
  constexpr size_t kLeastJudged = 1024;
  const size_t count = elements.size() / width;
  const size_t stage = count / kStages;
  size_t done = 0;
  const auto index_up_to = [&](size_t end) {
    const size_t first = std::exchange(done, end);
    return simd::index_elements(elements.subspan(first * width, (end - first) * width), width,
                                table, indices + first);
  };
  if (stage >= kLeastJudged) {
    if (!index_up_to(stage)) return false;
    const size_t first = table.count;
    if (!index_up_to(2 * stage)) return false;
    const size_t second = std::min(table.count - first, first);
    size_t expected = 0;
    for (size_t k = 0, gain = first; k < kStages; ++k, gain = gain * second / first)
      expected += gain;
    // A field that drifts brings new values steadily at first, and then comes back to them.
    if (expected > table.keys.size() + table.keys.size() / 2) return false;
  }
  return index_up_to(count);
}

uint64_t value_of(const uint64_t& key, NumberType type) {
  return type.load(reinterpret_cast<const uint8_t*>(&key));
}

// One pass of a radix sort, by the byte at `place` of each key. It goes in batches, loads first: on
// some systems, a load waits until the address of every earlier store is known.
void sort_by_byte(Keys keys, size_t place, Order from, Order to) {
  constexpr size_t kBatch = 8;
  const uint8_t* const bytes = reinterpret_cast<const uint8_t*>(keys.data()) + place;
  const size_t batched = keys.size() - keys.size() % kBatch;
  const auto digit_of = [&](size_t index) -> size_t { return bytes[index * sizeof(uint64_t)]; };
  Histogram starts{};
  std::array<size_t, kBatch> held;
  for (size_t i = 0; i < batched; i += kBatch) {
    for (size_t k = 0; k < kBatch; ++k) held[k] = digit_of(i + k);
    for (const size_t digit : held) ++starts[digit];
  }
  for (size_t i = batched; i < keys.size(); ++i) ++starts[digit_of(i)];
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
  for (size_t i = 0; i < batched; i += kBatch) {
    for (size_t k = 0; k < kBatch; ++k) held[k] = digit_of(from[i + k]);
    for (size_t& digit : held) digit = starts[digit]++;
    for (size_t k = 0; k < kBatch; ++k) to[held[k]] = from[i + k];
  }
  for (const uint16_t index : from.subspan(batched)) to[starts[digit_of(index)]++] = index;
}

// By their bits, as unsigned integers. The top four bytes in which they differ tell nearly all keys
// apart, and the few that tie are then compared. The result is in `order` or in `spare`.
Order sort_keys(Keys keys, NumberType type, Order order, Order spare) {
  // Below this, clearing and summing the counts takes longer than comparisons do.
  constexpr size_t kFewestForRadix = 32;
  constexpr size_t kMostPasses = 4;
  std::iota(order.begin(), order.end(), uint16_t{0});
  uint64_t differing = 0;
  for (const uint64_t key : keys) differing |= key ^ keys[0];
  std::array<size_t, kMostPasses> places;
  size_t passes = 0;
  uint64_t sorted_bits = 0;
  for (size_t k = 0; k < type.width && passes < kMostPasses && keys.size() >= kFewestForRadix;
       ++k) {
    const size_t place = type.big_endian ? k : type.width - 1 - k;
    const uint64_t bits = uint64_t{UINT8_MAX} << (8 * place);
    if ((differing & bits) != 0) places[passes++] = place;
    sorted_bits |= bits;
  }
  while (passes != 0) {
    sort_by_byte(keys, places[--passes], order, spare);
    std::swap(order, spare);
  }
  if ((differing & ~sorted_bits) == 0) return order;
  for (size_t first = 0, end = 1; first < order.size(); first = end++) {
    while (end < order.size() && ((keys[order[end]] ^ keys[order[first]]) & sorted_bits) == 0)
      ++end;
    if (end - first == 1) continue;
    std::ranges::sort(order.subspan(first, end - first), {},
                      [&](uint16_t index) { return value_of(keys[index], type); });
  }
  return order;
}

// Integers may be signed or not, so their circle is cut at the wider of the two gaps.
void put_negatives_first(Keys keys, NumberType type, Order order) {
  const auto value = [&](uint16_t index) { return value_of(keys[index], type); };
  const auto negatives = std::ranges::partition_point(
      order, [&](uint16_t index) { return value(index) < type.sign_bit(); });
  if (type.is_float) {
    std::reverse(negatives, order.end());
  } else if (negatives == order.begin() || negatives == order.end() ||
             value(negatives[0]) - value(negatives[-1]) <
                 ((value(order.front()) - value(order.back())) & type.all_bits())) {
    return;
  }
  std::rotate(order.begin(), negatives, order.end());
}

}  // namespace

std::optional<Dictionary> DictionaryBuilder::build(Bytes elements, NumberType type,
                                                   size_t expected_count, size_t most_count,
                                                   MutableBytes& room) {
  // Half the second-level cache.
  constexpr size_t kMostSlots = 2 * simd::kMaxEntries;
  const size_t count = elements.size() / type.width;
  const size_t most_entries = std::min({most_count, count / 2, simd::kMaxEntries});
  if (most_entries == 0) return std::nullopt;
  simd::EntryTable table;
  table.keys = keys_.take_array<uint64_t>(most_entries);
  table.slots = slots_.take_array<uint16_t>(std::min(std::bit_ceil(16 * most_entries), kMostSlots));
  table.slots_in_use = std::bit_ceil(16 * std::min(expected_count, most_entries));
  const MutableBytes aligned = room.subspan(reinterpret_cast<uintptr_t>(room.data()) % 2);
  if (!index_all(elements, type.width, table, reinterpret_cast<uint16_t*>(aligned.data()))) {
    return std::nullopt;
  }

  const Keys keys = table.keys.first(table.count);
  const Order first = table.slots.first(keys.size());
  const Order second = table.slots.subspan(keys.size(), keys.size());
  const Order order = sort_keys(keys, type, first, second);
  put_negatives_first(keys, type, order);

  const size_t index_width = index_width_for(keys.size());
  const MutableBytes ranks(
      reinterpret_cast<uint8_t*>((order.data() == first.data() ? second : first).data()),
      keys.size() * index_width);
  for (size_t rank = 0; rank < order.size(); ++rank) {
    uint8_t* const place = &ranks[order[rank] * index_width];
    index_width == 1 ? store_le(place, static_cast<uint8_t>(rank))
                     : store_le(place, static_cast<uint16_t>(rank));
  }
  simd::look_up_entries(aligned.first(count * sizeof(uint16_t)), sizeof(uint16_t), ranks,
                        index_width, aligned.data());
  const Bytes indices = aligned.first(count * index_width);
  // Each entry is stored as 8 bytes, into room that the next one or the scaled entries take.
  const MutableBytes entries = aligned.subspan(indices.size(), keys.size() * type.width);
  for (size_t rank = 0; rank < order.size(); ++rank) {
    store_le(entries.data() + rank * type.width, keys[order[rank]]);
  }
  room = aligned.subspan(indices.size() + entries.size());

  Dictionary dictionary{type, entries, indices, std::nullopt};
  // A scaled part's own fields take some 20 bytes.
  constexpr size_t kLeastScaledSize = 48;
  if (entries.size() < kLeastScaledSize) return dictionary;
  if (const auto lattice = find_lattice(ValueSample(entries, type, ValueSample::kMaxSize))) {
    dictionary.scaled_entries = scale_numbers(entries, *lattice, 1, room);
  }
  return dictionary;
}

}  // namespace hufflane::engine
