// What the bytes encoder knows of some content.
#pragma once

#include <optional>

#include "simd/codes/entropy.h"

namespace hufflane::engine {

// Neighbouring chunks that share a code.
struct Segment {
  // With `counted` below `size` these are of a sample, and may lack values that occur. Otherwise
  // none is lacking, though the counts may be a sample's scaled up.
  alignas(64) Histogram counts;
  simd::CodeEstimate estimate;
  size_t size;
  size_t counted;
  // Scaled counts seem about this much cheaper than the exact ones, since they include chance. A
  // code that is fitted to them costs about as much more than one for the exact counts.
  size_t chance_bits;
  uint8_t highest;  // no byte is above it, counted or not
  bool constant;
};

// By how much the entropy of a sample falls short of its source's, on average: 1 / (2 ln 2) of a
// bit for each symbol.
constexpr size_t chance_bits_of(size_t symbols) { return symbols * 3 / 4; }

Segment merged(const Segment& first, const Segment& second);

// A quick test that rules out most data for a monotone code from `lowest` up: text fails at its
// spaces, and programs at their first common opcode. The counts are a sample's times `sampling`.
bool roughly_falls(const Histogram& counts, size_t lowest, size_t total, size_t sampling);

struct MonotoneCode {
  ByteLengths lengths;
  size_t bits;  // of what was counted
};

// A monotone code for a segment's `counts`, or for those padded; nothing if it plainly is a bad
// one.
std::optional<MonotoneCode> try_monotone_code(const Segment& segment, const Histogram& counts);

}  // namespace hufflane::engine
