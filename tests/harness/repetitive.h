// Seeded contents that repeat themselves. tests/golden/encoder.txt depends on their bytes.
#pragma once

#include "tests/harness/generators.h"

namespace hufflane::harness {

enum class Repetition {
  kLog,         // lines of a few forms, with a clock and numbers in them
  kRuns,        // of one byte each, short and very long
  kPeriods,     // stretches that each repeat up to 70 bytes
  kEdited,      // one piece of noise again and again, with a few bytes changed each time
  kTwoLetters,  // in any order, so that every place has many short matches and hashes collide
  kFarCopies,   // noise, and pieces of its start
};
inline constexpr size_t kRepetitions = 6;

Data repetitive(Repetition repetition, size_t size, uint64_t seed = 1);

}  // namespace hufflane::harness
