// The table that decodes the context and pairs models. One lookup is a step: it gives as many
// symbols as its bits hold, and names the table for the next step. A codeword too long for its
// code's table takes further steps through small ones, so decoding never branches on the data.
#pragma once

#include "simd/ops/assert.h"
#include "simd/slices/prefix_code.h"

namespace hufflane::simd {

inline constexpr size_t kMaxSliceCodes = 64;

// The codes of one part. Pairs have one.
struct SliceCodes {
  size_t symbol_size = 1;  // in bytes: 1 under the context model, 2 under pairs
  size_t count = 0;
  std::array<SortedCode, kMaxSliceCodes> codes;
  std::array<uint8_t, 256> after{};  // the code that follows a symbol, by its low byte
};

// From the lowest bit:
//   6 bits   how many bits the step uses
//   1 bit    unused
//   1 bit    set if the output fills all six bytes; the next table is then the first
//   4 bits   16 less the bits that index the next table
//   4 bits   the output's size in bytes
//   32 bits  the output
//   16 bits  half the next table's offset, or the rest of the output
using Step = uint64_t;

inline constexpr Step kStepLengthMask = 63;
inline constexpr Step kStepIsFull = 128;
inline constexpr int kStepIndexShift = 8;
inline constexpr int kStepSizeShift = 12;
inline constexpr int kStepOutputShift = 16;
inline constexpr int kStepLinkShift = 48;

// A window's top bits index a table. Setting these in a step's index field makes it the shift.
inline constexpr unsigned kStepIndexToShift = 64 - 16;
inline constexpr Step kStepFieldMask = 15;  // of the index and size fields

// In bits. Five such steps fit a window.
inline constexpr unsigned kLongestStep = 11;
inline constexpr size_t kMostStepSymbols = 4;
inline constexpr size_t kLargestStepOutput = 6;  // in bytes

constexpr size_t step_output_size(Step step) { return step >> kStepSizeShift & kStepFieldMask; }

// A step that only leads to the table at `offset`, which `bits` bits index.
constexpr Step step_to(size_t offset, unsigned bits) {
  HFL_ASSERT(offset % 2 == 0 && bits >= 1 && bits <= kLongestStep);
  return Step{offset / 2} << kStepLinkShift | Step{16 - bits} << kStepIndexShift;
}

struct StepTable {
  // Its size is in proportion to the content's, so that building it stays a small part of the work.
  void build(const SliceCodes& codes, size_t content_size);

  [[nodiscard]] Step start(size_t code) const { return step_to(code << root_bits, root_bits); }

  // As many as a link can reach. First comes a root table for each code.
  alignas(64) std::array<Step, size_t{2} << (64 - kStepLinkShift)> steps;
  unsigned root_bits;

  // Working memory of `build`, which is too large for a stack: where the continuations of some
  // beginning were first written. By symbols in the beginning less one, then code, then bits left.
  struct Range {
    const Step* steps;
    Step beginning;
  };
  using Ranges = std::array<std::array<std::array<Range, kLongestStep + 1>, kMaxSliceCodes>,
                            kMostStepSymbols - 1>;
  Ranges ranges;
};

}  // namespace hufflane::simd
