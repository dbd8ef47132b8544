// A hash table with linear probing, so empty that nearly every element is found in its first slot.
// A slot holds an index, and 0 when it is empty. Entry 0 is thus never entered: its search ends at
// the first empty slot, which names it. The usual case is then one comparison.
//
// A tile's slots are computed by vectors. The probes are plain loads: two dependent gathers are
// slower than those on most processors, and NEON has none.
#include "simd/dictionary/dictionary.h"

#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/ops/prefetch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/dictionary/index_elements.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/scaled/numbers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// Odd, and without patterns in their bits.
constexpr uint32_t kLowMixer = 0x9E3779B1;
constexpr uint32_t kHighMixer = 0x85EBCA77;
// With this many slots for each key, about one search in 30 takes a second probe.
constexpr size_t kSlotsForKey = 16;
// Further probes that the elements may take on average. Only keys made to collide come near it.
constexpr size_t kMostProbes = 8;
constexpr size_t kHashedTile = 256;

template <size_t kWidth>
class Indexer {
 public:
  explicit Indexer(EntryTable& table) : table_(table) {}

  bool run(Bytes elements, uint16_t* indices) {
    const size_t count = elements.size() / kWidth;
    probes_left_ = kMostProbes * (count + table_.count);
    if (table_.count == 0) {
      table_.keys[table_.count++] = key_at(elements.data());
      if (!rebuild()) return false;
    }
    for (size_t first = 0; first < count; first += kHashedTile) {
      if (table_.count * kSlotsForKey > table_.slots_in_use + table_.slots_in_use / 2 && !grow()) {
        return false;
      }
      const size_t taken = std::min(kHashedTile, count - first);
      if (!index_tile(&elements[first * kWidth], taken, indices + first)) return false;
    }
    return true;
  }

 private:
  static HWY_INLINE uint64_t key_at(const uint8_t* element) {
    if constexpr (kWidth == 3) {
      return load_le<uint16_t>(element) | uint64_t{element[2]} << 16;
    } else {
      return load_le<hwy::UnsignedFromSize<kWidth>>(element);
    }
  }

  [[nodiscard]] int slot_shift() const { return 32 - std::countr_zero(table_.slots_in_use); }

  // The halves are folded, and then mixed again: floats differ in their top bits alone, and a
  // product carries a difference only upward.
  [[nodiscard]] uint32_t slot_of(uint64_t key) const {
    auto folded = static_cast<uint32_t>(key);
    if constexpr (kWidth == 8) folded = folded * kHighMixer + static_cast<uint32_t>(key >> 32);
    return (folded ^ folded >> 15) * kLowMixer >> slot_shift();
  }

  HWY_INLINE void find_slots(const uint8_t* elements, size_t count, uint32_t* slots) const {
    size_t i = 0;
#if !HFL_TARGET_IS_SCALAR
    if constexpr (kWidth != 3) {
      const hn::ScalableTag<uint32_t> d;
      constexpr size_t kLanes = hn::MaxLanes(d);
      const int shift = slot_shift();
      for (; i + kLanes <= count; i += kLanes) {
        const uint8_t* const from = elements + i * kWidth;
        prefetch_to_l1(from, 2 * kStreamLead);
        auto folded = load_widened<std::conditional_t<kWidth == 2, uint16_t, uint32_t>>(d, from);
        if constexpr (kWidth == 8) {
          const auto next = load_widened<uint32_t>(d, from + 4 * kLanes);
          folded = hn::Add(hn::Mul(hn::ConcatEven(d, next, folded), hn::Set(d, kHighMixer)),
                           hn::ConcatOdd(d, next, folded));
        }
        const auto mixed =
            hn::Mul(hn::Xor(folded, hn::ShiftRight<15>(folded)), hn::Set(d, kLowMixer));
        hn::StoreU(hn::ShiftRightSame(mixed, shift), d, slots + i);
      }
    }
#endif
    for (; i < count; ++i) slots[i] = slot_of(key_at(elements + i * kWidth));
  }

  // Writes the index in each element's first slot, and sets a bit where that is another key's. So
  // it has no branch, and no store whose address waits for a load.
  HWY_INLINE uint64_t try_homes(const uint8_t* elements, size_t count, const uint32_t* homes,
                                uint16_t* indices) const {
    const uint16_t* const slots = table_.slots.data();
    const uint64_t* const keys = table_.keys.data();
    uint64_t missed = 0;
    const auto try_home = [&](size_t i) {
      const uint16_t index = slots[homes[i]];
      indices[i] = index;
      missed = 2 * missed + (keys[index] != key_at(elements + i * kWidth) ? 1 : 0);
    };
    constexpr size_t kUnrolled = 8;
    for (; count >= kUnrolled; count -= kUnrolled) {
      for (size_t k = 1; k <= kUnrolled; ++k) try_home(count - k);
    }
    while (count != 0) try_home(--count);
    return missed;
  }

  HWY_NOINLINE bool index_tile(const uint8_t* elements, size_t count, uint16_t* indices) {
    constexpr size_t kGroup = 64;
    std::array<uint32_t, kHashedTile> homes;
    find_slots(elements, count, homes.data());
    for (size_t i = 0; i < count; i += kGroup) {
      const uint8_t* const group = elements + i * kWidth;
      const uint64_t missed = try_homes(group, std::min(kGroup, count - i), &homes[i], indices + i);
      if (missed != 0 && !add_missed(group, missed, &homes[i], indices + i)) return false;
    }
    return true;
  }

  // Whether a key is new or has just been added is a toss-up, so that takes no branch either.
  HWY_INLINE bool add_missed(const uint8_t* elements, uint64_t missed, const uint32_t* homes,
                             uint16_t* indices) {
    const std::span<uint64_t> keys = table_.keys;
    size_t count = table_.count;
    for (; missed != 0; missed &= missed - 1) {
      const auto i = static_cast<size_t>(std::countr_zero(missed));
      const uint64_t key = key_at(elements + i * kWidth);
      uint16_t* slot = &table_.slots[homes[i]];
      // Their product is 0 if the slot is empty or has the key.
      if (size_t{*slot} * (keys[*slot] != key ? 1 : 0) != 0) {
        slot = probe(key, homes[i]);
        if (slot == nullptr) return false;
      }
      const size_t is_new = keys[*slot] != key ? 1 : 0;
      if (count != keys.size()) {
        keys[count] = key;
      } else if (is_new != 0) {
        return false;
      }
      indices[i] = *slot = static_cast<uint16_t>(*slot + is_new * count);
      count += is_new;
    }
    table_.count = count;
    return true;
  }

  // The key's slot, or else the empty one where it belongs. Null if the probes are used up.
  HWY_INLINE uint16_t* probe(uint64_t key, size_t slot) {
    for (; table_.slots[slot] != 0 && table_.keys[table_.slots[slot]] != key; --probes_left_) {
      if (probes_left_ == 0) return nullptr;
      slot = (slot + 1) & (table_.slots_in_use - 1);
    }
    return &table_.slots[slot];
  }

  bool grow() {
    if (table_.slots_in_use == table_.slots.size()) return true;
    table_.slots_in_use = std::min(4 * table_.slots_in_use, table_.slots.size());
    return rebuild();
  }

  bool rebuild() {
    std::ranges::fill(table_.slots.first(table_.slots_in_use), 0);
    for (size_t index = 1; index < table_.count; ++index) {
      uint16_t* const slot = probe(table_.keys[index], slot_of(table_.keys[index]));
      if (slot == nullptr) return false;
      *slot = static_cast<uint16_t>(index);
    }
    return true;
  }

  EntryTable& table_;
  size_t probes_left_ = 0;
};

}  // namespace

bool index_kernel(Bytes elements, size_t width, EntryTable& table, uint16_t* indices) {
  switch (width) {
    case 2:
      return Indexer<2>(table).run(elements, indices);
    case 3:
      return Indexer<3>(table).run(elements, indices);
    case 4:
      return Indexer<4>(table).run(elements, indices);
    default:
      return Indexer<8>(table).run(elements, indices);
  }
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(index_kernel);

bool index_elements(Bytes elements, size_t width, EntryTable& table, uint16_t* indices) {
  HFL_ASSERT(!elements.empty() && elements.size() % width == 0);
  HFL_ASSERT(!table.keys.empty() && table.keys.size() <= kMaxEntries);
  HFL_ASSERT(std::has_single_bit(table.slots.size()) &&
             table.slots.size() >= 2 * table.keys.size());
  // A tile's new keys must leave an empty slot.
  table.slots_in_use = std::min(std::max<size_t>(table.slots_in_use, 1024), table.slots.size());
  return HFL_DISPATCH(index_kernel)(elements, width, table, indices);
}

}  // namespace hufflane::simd
#endif
