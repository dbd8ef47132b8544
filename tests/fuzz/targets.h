// Each target takes any bytes, and throws or crashes if the library breaks a promise on them.
#pragma once

#include "tests/harness/all_targets.h"

namespace hufflane::fuzz {

using harness::Data;
using harness::Input;
using harness::insist;
using harness::Rng;

using Seeds = std::vector<Data>;

void fuzz_frames(Input input);
void fuzz_stream(Input input);
void fuzz_range(Input input);
Seeds frame_seeds();

void fuzz_recovery(Input input);
Seeds recovery_seeds();

void fuzz_tables(Input input);
Seeds table_seeds();

void fuzz_pack(Input input);
Seeds pack_seeds();

void fuzz_weights(Input input);
Seeds weight_seeds();

void fuzz_round_trip(Input input);
Seeds round_trip_seeds();

// Takes an integer off the front of `input`, as much of it as there is.
inline size_t take(Input& input, size_t size) {
  size_t value = 0;
  for (size_t i = 0; i < size && !input.empty(); ++i, input = input.subspan(1)) {
    value |= size_t{input[0]} << (8 * i);
  }
  return value;
}

inline Data joined(Data front, Input back) {
  front.insert(front.end(), back.begin(), back.end());
  return front;
}

}  // namespace hufflane::fuzz
