// Short strings as one bit string each (docs/format/tables.md). They are too short for lanes, but
// their code is prepared once, so it can afford a table that decodes several bytes a step.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline constexpr int kMaxStringCodeLength = 16;

struct StringCode {
  // An encoder entry has the codeword in its top bits, first bit lowest, and the length in its low
  // byte. A byte without a code has this length, which no group of codewords may reach.
  static constexpr uint32_t kNoCode = 64;

  // A step decodes the codewords that lie wholly within the next kStepBits bits, up to kStepBytes.
  // With 12 bits, step_moves takes 8 KiB, and four steps fit a word.
  static constexpr int kStepBits = 12;
  static constexpr uint32_t kStepBytes = 4;
  static constexpr size_t kSteps = size_t{1} << kStepBits;

  // The codewords of one length: consecutive numbers from `first`, for sorted[rank] onward.
  struct LengthGroup {
    uint32_t first;
    uint16_t count;
    uint16_t rank;
  };

  // The lengths must be at most kMaxStringCodeLength, with a Kraft sum of at most 1.
  explicit StringCode(const ByteLengths& code_lengths);

  std::array<uint64_t, 256> entries{};
  // Apart, because the next lookup waits only for step_moves, which so stays in the nearest cache.
  // A move has the bits read in its low byte and the bytes written above, so one sum tracks both.
  std::array<uint16_t, kSteps> step_moves{};  // 0 where no codeword fits
  std::array<uint16_t, kSteps> step_ends{};   // marks the last bit of each codeword
  std::array<uint32_t, kSteps> step_bytes{};
  ByteLengths lengths;
  std::array<uint8_t, 256> sorted{};
  std::array<LengthGroup, kMaxStringCodeLength + 1> groups{};
};

// Writes the codewords and the stop bit, and returns their size in bytes. 0 if a byte has no code
// or `out` is too small.
size_t encode_string(const StringCode& code, Bytes string, MutableBytes out);

inline constexpr size_t kStringCorrupt = SIZE_MAX;
inline constexpr size_t kStringTooLong = SIZE_MAX - 1;

// `coded` ends in a byte other than 0. Returns the string's size, or the first of the two faults
// above that decoding one codeword at a time would meet.
size_t decode_string(const StringCode& code, Bytes coded, MutableBytes out);

}  // namespace hufflane::simd
