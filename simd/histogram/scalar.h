// Counting with one store for each byte.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

// Neighbouring bytes go to different tables, so that a run of one value does not wait on its own
// counter. Returns how many bytes it took. Inlined, so that each target adds up with its vectors.
template <size_t kTables>
[[gnu::always_inline]] inline size_t add_counts_by_tables(Bytes data, Histogram& counts) {
  constexpr size_t kStep = 16;
  const size_t taken = data.size() / kStep * kStep;
  // The padding keeps equal values off the same cache set and store-forwarding alias.
  alignas(32) std::array<std::array<uint32_t, 256 + 8>, kTables> tables{};
  for (size_t at = 0; at < taken; at += kStep) {
    for (size_t i = 0; i < kStep; i += 2) {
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
  return taken;
}

[[gnu::always_inline]] inline void add_scalar_counts(Bytes data, Histogram& counts) {
  // Below these, clearing and adding up the tables costs more than the waits that they avoid.
  constexpr size_t kLeastForEight = 2048;
  constexpr size_t kLeastForFour = 256;
  if (data.size() >= kLeastForEight) data = data.subspan(add_counts_by_tables<8>(data, counts));
  if (data.size() >= kLeastForFour) data = data.subspan(add_counts_by_tables<4>(data, counts));
  for (const uint8_t value : data) ++counts[value];
}

}  // namespace hufflane::simd
