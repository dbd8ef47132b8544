// Counting with one store for each byte.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline void add_scalar_counts(Bytes data, Histogram& counts) {
  // Below this, clearing and adding up the tables costs more than the waits that they avoid.
  constexpr size_t kTooShortForTables = 1536;
  size_t at = 0;
  if (data.size() > kTooShortForTables) {
    // Neighbouring bytes go to different tables, so that a run of one value does not wait on its
    // own counter. The padding keeps equal values off the same cache set and store-forwarding
    // alias.
    constexpr size_t kTables = 8;
    std::array<std::array<uint32_t, 256 + 8>, kTables> tables{};
    for (; at + 16 <= data.size(); at += 16) {
      for (size_t i = 0; i < 16; i += 2) {
        const uint32_t pair = load_le<uint16_t>(&data[at + i]);
        ++tables[i % kTables][pair & 0xFF];
        ++tables[i % kTables + 1][pair >> 8];
      }
    }
    for (size_t value = 0; value < 256; ++value) {
      uint32_t sum = 0;
      for (const auto& table : tables) sum += table[value];
      counts[value] += sum;
    }
  }
  for (; at < data.size(); ++at) ++counts[data[at]];
}

}  // namespace hufflane::simd
