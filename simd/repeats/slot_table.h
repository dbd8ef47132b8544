#pragma once

#include "simd/repeats/match_length.h"

namespace hufflane::simd {

// The last place in a block at which some bytes were seen, by their hash. A slot holds further bits
// of the hash above its place. So a hit is known before the bytes that it points to have been
// loaded, and a miss never loads them.
class SlotTable {
 public:
  static void clear(std::span<uint32_t> slots) {
    std::memset(slots.data(), 0xFF, slots.size_bytes());
  }

  SlotTable(uint32_t* slots, int slot_bits, size_t hashed_bytes)
      : slots_(slots), factor_(hash_factor(hashed_bytes)), shift_(64 - slot_bits) {}

  // The place that was entered for `word`, most likely. Any other result is above every place that
  // has a whole word.
  [[nodiscard, gnu::always_inline]] size_t find(uint64_t word) const {
    const uint64_t hash = word * factor_;
    return slots_[hash >> shift_] ^ tag_of(hash);
  }

  // The same, and enters `place` for it.
  [[nodiscard, gnu::always_inline]] size_t exchange(uint64_t word, size_t place) const {
    const uint64_t hash = word * factor_;
    uint32_t& slot = slots_[hash >> shift_];
    const uint32_t before = slot ^ tag_of(hash);
    slot = tag_of(hash) | static_cast<uint32_t>(place);
    return before;
  }

  [[gnu::always_inline]] void enter(const uint8_t* block, size_t place) const {
    static_cast<void>(exchange(load_le<uint64_t>(block + place), place));
  }

 private:
  static constexpr int kPlaceBits = 19;

  [[gnu::always_inline]] static uint32_t tag_of(uint64_t hash) {
    return static_cast<uint32_t>(hash >> 16) & ~uint32_t{0} << kPlaceBits;
  }

  uint32_t* slots_;
  uint64_t factor_;
  int shift_;
};

}  // namespace hufflane::simd
